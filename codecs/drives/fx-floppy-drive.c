/* The floppy drive, after "The new floppy subsystem" (MAME), 2.2 and 3.3. */
#include "codecs/drives/fx-floppy-drive.h"

#include "model/drive/fx-drive-kind.h"

#define INDEX_NS (2 * FX_NS_PER_MS)
#define INDEX_PULSES_TO_READY 2
#define USUAL_CYLINDERS 84
#define STEP_PULSE_NS (FX_NS_PER_MS / 100)
#define STEP_NS (6 * FX_NS_PER_MS)
#define SETTLE_NS (15 * FX_NS_PER_MS)
#define QUARTERS_PER_STEP 4

typedef struct
{
  guint index_count;
  guint shortfall; /* The quarter cylinders by which the next step stops short of a whole one. */
} State;

static State *
get_state (const FxDrive *self)
{
  return self->state;
}

static void
follow_motor (FxDrive *self)
{
  self->is_turning = self->disk != NULL && self->levels[FX_LINE_MOTOR] == 0;
  if (self->is_turning)
    return;
  fx_drive_set_writing (self, FALSE);
  get_state (self)->index_count = 0;
  fx_drive_output (self, FX_LINE_INDEX, 1);
  fx_drive_output (self, FX_LINE_READY, 1);
}

/* Blocks stop the head at both ends. */
static void
step (FxDrive *self)
{
  int innermost = 4 * (int) MAX (self->disk != NULL ? self->disk->media.cylinders : 0, USUAL_CYLINDERS) - 1;
  int stride = QUARTERS_PER_STEP - (int) get_state (self)->shortfall;
  int quarter = MAX (self->place.quarter + (self->levels[FX_LINE_DIRECTION] ? -1 : 1) * stride, 0);

  if (quarter == self->place.quarter || quarter > innermost)
    return;
  fx_drive_set_writing (self, FALSE);
  self->place.quarter = quarter;
  fx_drive_output (self, FX_LINE_TRACK_0, quarter != 0);
  fx_drive_output (self, FX_LINE_DISK_CHANGE, self->disk == NULL);
}

static void
floppy_react (FxDrive *self, FxLine line)
{
  if (line == FX_N_LINES)
    {
      fx_drive_output (self, FX_LINE_TRACK_0, self->place.quarter != 0);
      fx_drive_output (self, FX_LINE_DISK_CHANGE, 1);
      fx_drive_output (self, FX_LINE_WRITE_PROTECT, fx_drive_is_protected (self));
    }
  else if (line == FX_LINE_STEP && self->levels[line] == 0)
    step (self);
  else if (line == FX_LINE_WRITE_GATE)
    fx_drive_set_writing (self, self->levels[line] == 0);
  else if (line == FX_LINE_SIDE)
    {
      fx_drive_set_writing (self, FALSE);
      self->place.head = self->levels[line];
    }
  follow_motor (self);
}

static guint64
floppy_find_edge (const FxDrive *self)
{
  guint64 index = self->position / FX_TURN * FX_TURN;

  if (self->levels[FX_LINE_INDEX] != 0)
    return index + FX_TURN;
  return MAX (index + (guint64) CLAMP (fx_drive_get_angle_in (self, INDEX_NS), 1, FX_TURN / 2.0), self->position);
}

static void
floppy_pass_edge (FxDrive *self)
{
  gboolean is_index = self->levels[FX_LINE_INDEX] != 0;

  fx_drive_output (self, FX_LINE_INDEX, !is_index);
  if (is_index && self->is_turning && ++get_state (self)->index_count == INDEX_PULSES_TO_READY)
    fx_drive_output (self, FX_LINE_READY, 0);
}

static void
floppy_power (FxDrive *self, gboolean on)
{
  fx_drive_set (self, FX_LINE_MOTOR, !on);
}

/* A place between cylinders is reached as on an Apple II, through the phases of the motor. */
static void
floppy_seek (FxDrive *self, FxCylHead place)
{
  guint distance = ABS (place.quarter - self->place.quarter);

  fx_drive_set (self, FX_LINE_SIDE, place.head);
  if (distance == 0)
    return;
  fx_drive_set (self, FX_LINE_DIRECTION, place.quarter < self->place.quarter);
  for (; distance > 0; distance -= MIN (distance, QUARTERS_PER_STEP))
    {
      get_state (self)->shortfall = QUARTERS_PER_STEP - MIN (distance, QUARTERS_PER_STEP);
      fx_drive_wait (self, STEP_NS - STEP_PULSE_NS);
      fx_drive_set (self, FX_LINE_STEP, 0);
      fx_drive_wait (self, STEP_PULSE_NS);
      fx_drive_set (self, FX_LINE_STEP, 1);
    }
  get_state (self)->shortfall = 0;
  fx_drive_wait (self, SETTLE_NS);
}

static gboolean
floppy_takes (const FxDriveKind *self, const FxDisk *disk)
{
  return TRUE;
}

static const FxLine lines[] = { FX_LINE_MOTOR,         FX_LINE_INDEX,      FX_LINE_READY, FX_LINE_DIRECTION,
                                FX_LINE_STEP,          FX_LINE_TRACK_0,    FX_LINE_SIDE,  FX_LINE_DISK_CHANGE,
                                FX_LINE_WRITE_PROTECT, FX_LINE_WRITE_GATE, FX_N_LINES };

const FxDriveKind fx_drive_kind_floppy = {
  .lines = lines,
  .protect_line = FX_LINE_WRITE_PROTECT,
  .state_size = sizeof (State),
  .takes = floppy_takes,
  .react = floppy_react,
  .find_edge = floppy_find_edge,
  .pass_edge = floppy_pass_edge,
  .power = floppy_power,
  .seek = floppy_seek,
};
