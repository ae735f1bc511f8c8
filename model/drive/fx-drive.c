/* The clock, the lines and the data paths of every kind of drive. */
#include "model/drive/fx-drive-kind.h"

#include "model/decode/fx-decode.h"
#include "model/decode/fx-layout.h"
#include "model/drive/fx-head.h"

#include <math.h>

#define USUAL_RPM 300
#define READY_WITHIN_TURNS 4

const FxDriveKind *
fx_drive_kind_for_disk (const FxDisk *disk)
{
  for (const FxDriveKind *const *kind = fx_registry_get ()->drives; *kind != NULL; kind++)
    if ((*kind)->takes (*kind, disk))
      return *kind;
  g_return_val_if_reached (NULL);
}

const FxLine *
fx_drive_kind_get_lines (const FxDriveKind *kind)
{
  return kind->lines;
}

const char *
fx_line_get_name (FxLine line)
{
  /* clang-format off */
  static const char *const names[FX_N_LINES] = {
    N_("−Motor"), N_("Direction"), N_("−Step"), N_("Side"), N_("−Scan media"), N_("−Stop motor"), N_("−Read gate"),
    N_("−Write gate"), N_("−Index"), N_("−Sector"), N_("−Ready"), N_("−Track 0"), N_("Write protect"),
    N_("Disk change"), N_("−Media set"), N_("−Writable"), N_("Motor on"),
  };
  /* clang-format on */

  return _ (names[line]);
}

FxDrive *
fx_drive_new (const FxDriveKind *kind, guint32 seed)
{
  FxDrive *self = g_new (FxDrive, 1);

  *self = (FxDrive){ .kind = kind, .state = g_malloc0 (kind->state_size), .seed = seed };
  for (guint line = 0; line < FX_N_LINES; line++)
    self->levels[line] = line != FX_LINE_SIDE;
  self->kind->react (self, FX_N_LINES);
  return self;
}

void
fx_drive_free (FxDrive *self)
{
  g_clear_pointer (&self->disk, fx_disk_unref);
  g_clear_pointer (&self->written, fx_cells_unref);
  if (self->kind->clear != NULL)
    self->kind->clear (self);
  g_free (self->state);
  g_free (self);
}

void
fx_drive_insert (FxDrive *self, const FxDisk *disk)
{
  FxDisk *inserted = disk != NULL ? fx_disk_ref (disk) : NULL;

  g_clear_pointer (&self->written, fx_cells_unref);
  g_clear_pointer (&self->disk, fx_disk_unref);
  self->kind->react (self, FX_N_LINES);
  self->disk = inserted;
  self->kind->react (self, FX_N_LINES);
}

const FxDriveKind *
fx_drive_get_kind (const FxDrive *self)
{
  return self->kind;
}

const FxDisk *
fx_drive_get_disk (const FxDrive *self)
{
  return self->disk;
}

FxCylHead
fx_drive_get_place (const FxDrive *self)
{
  return self->place;
}

guint64
fx_drive_get_time (const FxDrive *self)
{
  return self->time;
}

guint64
fx_drive_get_position (const FxDrive *self)
{
  return self->position;
}

guint
fx_drive_get (const FxDrive *self, FxLine line)
{
  return self->levels[line];
}

const FxTrack *
fx_drive_get_track (const FxDrive *self)
{
  return self->disk != NULL ? fx_disk_get_track (self->disk, self->place) : NULL;
}

gboolean
fx_drive_is_protected (const FxDrive *self)
{
  return self->disk == NULL || self->disk->media.write_protected;
}

void
fx_drive_watch (FxDrive *self, FxLine line, FxLineFunc func, gpointer data)
{
  self->watchers[line].func = func;
  self->watchers[line].data = data;
}

static void
notify (FxDrive *self, FxLine line)
{
  if (self->watchers[line].func != NULL)
    self->watchers[line].func (self, line, self->watchers[line].data);
}

void
fx_drive_output (FxDrive *self, FxLine line, guint level)
{
  if (self->levels[line] == level)
    return;
  self->levels[line] = level;
  notify (self, line);
}

void
fx_drive_set (FxDrive *self, FxLine line, guint level)
{
  g_return_if_fail (line <= FX_LINE_WRITE_GATE);

  if (self->levels[line] == level)
    return;
  self->levels[line] = level;
  self->kind->react (self, line);
  notify (self, line);
}

static guint64
get_period (const FxDrive *self)
{
  const FxTrack *track = fx_drive_get_track (self);

  if (!fx_track_is_empty (track))
    return fx_revolution_get_duration (fx_track_get_revolution (track, 0));
  return MAX (fx_duration_for_rpm (self->disk != NULL && self->disk->media.rpm > 0 ? self->disk->media.rpm : USUAL_RPM),
              1);
}

double
fx_drive_get_angle_in (const FxDrive *self, double duration)
{
  return duration * FX_TURN / (double) get_period (self);
}

void
fx_drive_turn_to (FxDrive *self, guint64 position)
{
  while (self->is_turning && self->position < position)
    {
      guint64 edge = self->kind->find_edge (self);
      guint64 next = MIN (edge, position);
      double duration = (double) (next - self->position) * (double) get_period (self) / FX_TURN + self->rounding;

      self->time += (guint64) (duration + 0.5);
      self->rounding = duration - floor (duration + 0.5);
      self->position = next;
      if (next == edge)
        self->kind->pass_edge (self);
    }
}

void
fx_drive_wait (FxDrive *self, guint64 duration)
{
  guint64 end = self->time + duration;

  while (self->time < end)
    if (self->is_turning)
      {
        fx_drive_turn_to (self, self->position + llround (fx_drive_get_angle_in (self, (double) (end - self->time))));
        if (self->is_turning)
          self->time = end;
      }
    else if (self->timer > 0 && self->timer <= end)
      {
        self->time = self->timer;
        self->timer = 0;
        self->kind->expire (self);
      }
    else
      self->time = end;
}

gboolean
fx_drive_start (FxDrive *self)
{
  guint64 limit = self->position + (guint64) READY_WITHIN_TURNS * FX_TURN;

  self->kind->power (self, TRUE);
  if (self->timer > 0)
    fx_drive_wait (self, self->timer - self->time);
  while (self->is_turning && self->levels[FX_LINE_READY] != 0 && self->position < limit)
    fx_drive_turn_to (self, self->kind->find_edge (self));
  return self->levels[FX_LINE_READY] == 0;
}

void
fx_drive_seek (FxDrive *self, FxCylHead place)
{
  self->kind->seek (self, place);
}

void
fx_drive_stop (FxDrive *self)
{
  self->kind->power (self, FALSE);
}

static guint
get_revolution (const FxDrive *self, guint64 turn)
{
  const FxTrack *track = fx_drive_get_track (self);

  return fx_track_is_empty (track) ? 0 : turn % track->revolutions->len;
}

FxFlux *
fx_drive_read_turn (const FxDrive *self, guint64 turn)
{
  const guint32 seeds[] = { self->seed, (guint32) turn, self->place.quarter, self->place.head };
  g_autoptr (GRand) random = g_rand_new_with_seed_array (seeds, G_N_ELEMENTS (seeds));
  FxAmplifier amplifier;

  if (!self->is_turning)
    return fx_flux_new (0);
  amplifier = fx_amplifier_for_track (&self->disk->media, fx_drive_get_track (self), get_period (self));
  amplifier.blind = (guint32) MIN (fx_drive_get_angle_in (self, (double) self->kind->blind_ns), FX_TURN);
  return fx_head_read (&amplifier, fx_drive_get_track (self), get_revolution (self, turn), random);
}

FxTrack *
fx_drive_capture (const FxDrive *self, guint count)
{
  const FxTrack *track = fx_drive_get_track (self);
  guint64 period = get_period (self);
  FxTrack *captured = fx_track_new ();

  for (guint i = 0; i < count; i++)
    fx_track_add_revolution (captured,
                             fx_revolution_new_flux (fx_drive_read_turn (self, self->position / FX_TURN + i), period));
  captured->open_ended = TRUE;
  if (fx_track_is_empty (track))
    return captured;
  captured->holes = track->holes;
  captured->scheme = track->scheme;
  captured->overrides = track->overrides;
  /* The host sets the data rate that the track has. */
  captured->overrides.cell_ns = fx_track_get_layout (track)->pll.cell * (double) period / FX_TURN;
  return captured;
}

void
fx_drive_record (FxDrive *self, guint64 start, guint64 end, const FxCells *cells)
{
  FxRange angles = { start % FX_TURN, MIN (start % FX_TURN + (end - start), G_MAXUINT32) };
  FxDisk *old = self->disk;

  self->disk = fx_disk_with_track (old, self->place,
                                   fx_head_write (fx_drive_get_track (self), get_revolution (self, start / FX_TURN),
                                                  angles, cells, get_period (self)));
  fx_disk_unref (old);
  g_clear_pointer (&self->written, fx_cells_unref);
}

/* While the gate is open and nothing is sent, the head erases. */
static void
catch_up (FxDrive *self)
{
  if (self->write_cell > 0)
    fx_cells_resize (self->written,
                     MIN (llround ((double) (self->position - self->write_start) / self->write_cell), FX_MAX_CELLS));
}

void
fx_drive_set_writing (FxDrive *self, gboolean writing)
{
  if (writing && self->written == NULL && self->is_turning && !fx_drive_is_protected (self))
    {
      self->written = fx_cells_new (0);
      self->write_start = self->position;
      self->write_cell = 0;
    }
  else if (!writing && self->written != NULL)
    {
      catch_up (self);
      fx_drive_record (self, self->write_start, self->position, self->written);
    }
}

void
fx_drive_send (FxDrive *self, const FxCells *cells, double cell)
{
  if (self->written != NULL)
    {
      self->write_cell = cell;
      catch_up (self);
      fx_cells_append_range (self->written, cells, (FxRange){ 0, cells->count });
    }
  fx_drive_turn_to (self, self->position + llround (cells->count * cell));
}
