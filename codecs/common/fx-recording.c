#include "codecs/common/fx-recording.h"

#include "codecs/common/fx-hard-sectors.h"
#include "model/decode/fx-decode.h"
#include "model/surface/fx-incomplete.h"

#include <math.h>

#define TRACKS_TO_SAMPLE 3
#define SPEED_TOLERANCE 0.05
#define EIGHT_INCH_CYLINDERS 77

/* Cells in a turn, about half way between those of one density and the next. */
#define MIN_EIGHT_INCH_FM_CELLS 70000
#define MIN_HIGH_DENSITY_CELLS 140000
#define MIN_EXTRA_DENSITY_CELLS 300000

gint64
fx_ticks_get_period (const FxRevolution *revolution, double tick_ns)
{
  gint64 period = llround ((double) fx_revolution_get_duration (revolution) / tick_ns);

  return MAX (period, 1);
}

GBytes *
fx_recording_wrap_origin (gpointer record, gsize size, GDestroyNotify destroy)
{
  return g_bytes_new_with_free_func (record, size, destroy, record);
}

gconstpointer
fx_recording_open_origin (GBytes *origin)
{
  return origin != NULL ? g_bytes_get_data (origin, NULL) : NULL;
}

const FxTrack *
fx_recording_find_typical (const FxDisk *disk)
{
  const FxTrack *first = NULL;
  guint tried = 0;

  for (guint i = 0; i < disk->slots->len && tried < TRACKS_TO_SAMPLE; i++)
    {
      const FxTrack *track = fx_disk_get_slot (disk, i)->track;

      if (fx_track_is_empty (track))
        continue;
      if (fx_track_get_layout (track)->sectors->len > 0)
        return track;
      if (tried++ == 0)
        first = track;
    }
  return first;
}

double
fx_recording_get_nominal_rpm (guint64 duration)
{
  static const double standard[] = { 300, 360 };
  double rpm = FX_NS_PER_MINUTE / (double) MAX (duration, 1);

  for (guint i = 0; i < G_N_ELEMENTS (standard); i++)
    if (fabs (rpm / standard[i] - 1) < SPEED_TOLERANCE)
      return standard[i];
  return round (rpm * 10) / 10;
}

static gboolean
is_fm (const FxEncoding *encoding)
{
  return encoding->clock != NULL && encoding->min_run == 1;
}

static FxFormFactor
measure_form_factor (const FxMedia *media, const FxEncoding *encoding, guint32 n_cells)
{
  if (is_fm (encoding))
    return media->rpm == 360 && n_cells >= MIN_EIGHT_INCH_FM_CELLS ? FX_FORM_8 : FX_FORM_UNKNOWN;
  if (n_cells < MIN_HIGH_DENSITY_CELLS)
    return FX_FORM_UNKNOWN;
  if (media->rpm == 360)
    return media->cylinders == EIGHT_INCH_CYLINDERS ? FX_FORM_8 : FX_FORM_5_25;
  return media->rpm == 300 ? FX_FORM_3_5 : FX_FORM_UNKNOWN;
}

static FxDensity
measure_density (const FxMedia *media, const FxEncoding *encoding, guint32 n_cells)
{
  if (is_fm (encoding))
    return FX_DENSITY_SINGLE;
  if (n_cells < MIN_HIGH_DENSITY_CELLS || media->form_factor == FX_FORM_8)
    return FX_DENSITY_DOUBLE;
  return n_cells < MIN_EXTRA_DENSITY_CELLS ? FX_DENSITY_HIGH : FX_DENSITY_EXTRA;
}

static void
measure_track (FxDisk *disk)
{
  const FxTrack *track = fx_recording_find_typical (disk);
  FxMedia *media = &disk->media;
  const FxLayout *layout;
  const FxSector *sector;
  guint32 n_cells;

  if (track == NULL || track->open_ended)
    return;
  if (media->rpm == 0)
    media->rpm = fx_recording_get_nominal_rpm (fx_revolution_get_duration (fx_track_get_revolution (track, 0)));

  layout = fx_track_get_layout (track);
  if (layout->sectors->len == 0)
    return;
  sector = fx_layout_get_sector (layout, 0);
  n_cells = fx_decoded_count_cells (fx_layout_get_best (layout)) / MAX (sector->step, 1);
  if (media->form_factor == FX_FORM_UNKNOWN)
    media->form_factor = measure_form_factor (media, sector->scheme->encoding, n_cells);
  if (media->density == FX_DENSITY_UNKNOWN)
    media->density = measure_density (media, sector->scheme->encoding, n_cells);
}

gboolean
fx_recording_measure_media (FxLoad *load, GError **error)
{
  FxDisk *disk = load->disk;
  const FxLayout *layout;

  if (!fx_load_check_budget (load, error))
    return FALSE;
  layout = fx_track_get_layout (fx_recording_find_typical (disk));
  measure_track (disk);
  fx_hard_sectors_set_media (disk, layout->sectors->len > 0 ? fx_layout_get_sector (layout, 0)->scheme->holes : 0);
  return TRUE;
}

void
fx_recording_tally (FxRecordingTally *self, FxCylHead place)
{
  if (self->count++ == 0)
    self->first = place;
  self->last = place;
}

void
fx_recording_warn (FxLoad *load, const FxRecordingTally *tally, const char *cause)
{
  FxLabel first = fx_cyl_head_label (tally->first);

  if (tally->count == 1)
    /* Translators: The second %s is a clause such as "the file ends early, so flux is missing". */
    fx_load_warn (load, _ ("Track %s: %s"), first.text, cause);
  else if (tally->count > 1)
    fx_load_warn (
        load,
        g_dngettext (GETTEXT_PACKAGE, "%u track, from %s to %s: %s", "%u tracks, from %s to %s: %s", tally->count),
        tally->count, first.text, fx_cyl_head_label (tally->last).text, cause);
}

void
fx_recording_warn_lost (FxLoad *load, const FxRecordingTally *tally, const char *cause)
{
  fx_recording_warn (load, tally, cause);
  if (tally->count > 0)
    fx_disk_mark_incomplete (load->disk);
}
