/* The Famicom's drive, after Brad Taylor's "Famicom Disk System Disk Drive/RAM Adaptor Technical Briefing".
 * One scan of a side is one turn of its track. */
#include "codecs/drives/fx-fds-drive.h"

#include "model/drive/fx-drive-kind.h"

#define BITS_TO_NS(bits) ((bits) *G_GUINT64_CONSTANT (1000000000) / 96400 + 1)
#define REWIND_BITS 14354
#define UNSETTLED_BITS 13000

static void
end_scan (FxDrive *self)
{
  fx_drive_set_writing (self, FALSE);
  self->is_turning = FALSE;
  self->timer = 0;
  fx_drive_output (self, FX_LINE_READY, 1);
}

/* Stop motor has priority over every other line. */
static void
fds_react (FxDrive *self, FxLine line)
{
  gboolean scans = self->disk != NULL && self->levels[FX_LINE_SCAN_MEDIA] == 0 && self->levels[FX_LINE_STOP_MOTOR] != 0;

  if (!scans)
    end_scan (self);
  else if (!self->is_turning && self->timer == 0)
    self->timer = self->time + BITS_TO_NS (REWIND_BITS);
  fx_drive_set_writing (self, self->levels[FX_LINE_WRITE_GATE] == 0);
  fx_drive_output (self, FX_LINE_MEDIA_SET, self->disk == NULL);
  fx_drive_output (self, FX_LINE_WRITABLE, fx_drive_is_protected (self));
  fx_drive_output (self, FX_LINE_MOTOR_ON, scans);
}

static guint64
fds_find_edge (const FxDrive *self)
{
  return (self->position / FX_TURN + 1) * FX_TURN;
}

/* At the innermost end the head goes back, and scans again if it is still asked to. */
static void
fds_pass_edge (FxDrive *self)
{
  end_scan (self);
  fds_react (self, FX_LINE_READY);
}

static void
fds_expire (FxDrive *self)
{
  self->position = (self->position + FX_TURN - 1) / FX_TURN * FX_TURN;
  self->is_turning = TRUE;
  fx_drive_set_writing (self, self->levels[FX_LINE_WRITE_GATE] == 0);
  fx_drive_output (self, FX_LINE_READY, 0);
}

static void
fds_power (FxDrive *self, gboolean on)
{
  fx_drive_set (self, FX_LINE_STOP_MOTOR, on);
  fx_drive_set (self, FX_LINE_SCAN_MEDIA, !on);
}

/* The head can only go back to the start. Another side means turning the disk over. */
static void
fds_seek (FxDrive *self, FxCylHead place)
{
  if (self->position % FX_TURN == 0 && fx_cyl_head_equal (place, self->place))
    return;
  end_scan (self);
  self->place = place;
  fds_react (self, FX_LINE_READY);
}

static gboolean
fds_takes (const FxDriveKind *self, const FxDisk *disk)
{
  return disk->media.spiral;
}

static const FxLine lines[] = { FX_LINE_MEDIA_SET, FX_LINE_WRITABLE, FX_LINE_SCAN_MEDIA, FX_LINE_STOP_MOTOR,
                                FX_LINE_MOTOR_ON,  FX_LINE_READY,    FX_LINE_WRITE_GATE, FX_N_LINES };

const FxDriveKind fx_drive_kind_fds = {
  .lines = lines,
  .protect_line = FX_LINE_WRITABLE,
  .scans_once = TRUE,
  .blind_ns = BITS_TO_NS (UNSETTLED_BITS),
  .takes = fds_takes,
  .react = fds_react,
  .find_edge = fds_find_edge,
  .pass_edge = fds_pass_edge,
  .expire = fds_expire,
  .power = fds_power,
  .seek = fds_seek,
};
