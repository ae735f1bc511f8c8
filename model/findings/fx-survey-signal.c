#include "model/findings/fx-survey-signal.h"

#include "model/decode/fx-gaps.h"
#include "model/decode/fx-stretches.h"
#include "model/findings/fx-survey.h"
#include "model/query/fx-odd-filler.h"

#include <math.h>

/* Noise on blank media leaves a few hundred microseconds between pulses at most. */
#define MIN_NO_FLUX_NS 500e3
/* Splices and the ends of earlier writes leave less than these. */
#define MIN_GAP_BYTES 8
#define MIN_NOISE_BYTES 32
/* A stretch of so many bytes could hold the smallest sector. */
#define MIN_UNDECODED_BYTES 128
#define RATE_WINDOW 512
#define RATE_STEP 0.03
#define RATE_WANDER 0.08
#define RATE_DRIFT 0.005
#define DRIFT_WINDOWS 8

static gboolean
is_in_zone (const FxSurveyedTrack *track, FxRange cells)
{
  FxRange angles = fx_decoded_get_angles (fx_layout_get_best (track->layout), cells);

  for (guint i = 0; i < track->track->zones->len; i++)
    {
      FxRange zone = g_array_index (track->track->zones, FxZone, i).angles;

      if (zone.start < angles.end && zone.end > angles.start)
        return TRUE;
    }
  return FALSE;
}

static void
note_zones (FxSurveyedTrack *track)
{
  static const FxTrait traits[] = {
    [FX_ZONE_WEAK] = FX_TRAIT_WEAK, [FX_ZONE_NEUTRAL] = FX_TRAIT_UNMAGNETISED, [FX_ZONE_DAMAGED] = FX_TRAIT_DAMAGED_ZONE
  };
  gboolean has_weak_sector = fx_surveyed_has (track, FX_TRAIT_WEAK);

  for (guint i = 0; i < track->track->zones->len; i++)
    {
      const FxZone *zone = &g_array_index (track->track->zones, FxZone, i);

      if (zone->kind != FX_ZONE_WEAK || !has_weak_sector)
        fx_surveyed_add_trait (
            track, traits[zone->kind],
            fx_surveyed_select_cells (track, fx_decoded_get_cells (fx_layout_get_best (track->layout), zone->angles)));
    }
}

static void
note_no_flux_areas (FxSurveyedTrack *track)
{
  const FxCells *cells = fx_layout_get_best (track->layout)->stream.cells;
  double shortest = MIN_NO_FLUX_NS / fx_layout_get_cell_ns (track->layout);

  for (guint32 byte = 0; byte < cells->count / 8; byte++)
    {
      FxRange area = { byte * 8, 0 };

      while (byte < cells->count / 8 && cells->bits[byte] == 0)
        byte++;
      area.end = byte * 8;
      if (fx_range_length (area) > MAX (shortest, 8) && !is_in_zone (track, area))
        fx_surveyed_add_trait (track, FX_TRAIT_NO_FLUX, fx_surveyed_select_cells (track, area));
    }
}

static void
note_gap_data (FxSurveyedTrack *track, const FxField *gap)
{
  g_autoptr (GArray) ranges = fx_decoded_find_gap_data (fx_layout_get_best (track->layout), gap);

  for (guint i = 0; i < ranges->len; i++)
    if (fx_range_length (g_array_index (ranges, FxRange, i)) >= MIN_GAP_BYTES)
      {
        fx_surveyed_add_trait (
            track, FX_TRAIT_GAP_DATA,
            fx_surveyed_select_cells (track, fx_field_get_cells (gap, g_array_index (ranges, FxRange, i))));
        return;
      }
}

static void
note_undecoded (FxSurveyedTrack *track)
{
  g_autoptr (GArray) ranges = fx_layout_list_stretch_cells (track->layout, FX_STRETCH_UNDECODED);

  for (guint i = 0; i < ranges->len; i++)
    if (fx_range_length (g_array_index (ranges, FxRange, i)) >=
        MIN_UNDECODED_BYTES * track->layout->encoding->cells_per_byte)
      fx_surveyed_add_trait (track, FX_TRAIT_UNDECODED,
                             fx_surveyed_select_cells (track, g_array_index (ranges, FxRange, i)));
}

static void
note_odd_filler (FxSurveyedTrack *track)
{
  g_autoptr (GArray) ranges = fx_disk_find_odd_filler (track->disk, track->place);

  if (ranges->len > 0)
    fx_surveyed_add_trait (track, FX_TRAIT_ODD_FILLER,
                           fx_surveyed_select_cells (track, g_array_index (ranges, FxRange, 0)));
}

/* A sector that fails its check has been reported already. */
static gboolean
breaks_code (const FxSurveyedTrack *track, const FxField *field)
{
  if (field->kind == FX_FIELD_NOISE)
    return field->size >= MIN_NOISE_BYTES;
  return field->kind == FX_FIELD_DATA && field->step == 1 && field->sector != NULL &&
         field->sector->states[FX_RECORD_DATA] == FX_CHECK_OK &&
         fx_encoding_count_bad_runs (field->encoding, &fx_layout_get_best (track->layout)->stream, field->cells) > 0;
}

static void
note_fields (FxSurveyedTrack *track)
{
  const GPtrArray *fields = fx_layout_get_best (track->layout)->fields;

  for (guint i = 0; i < fields->len; i++)
    {
      const FxField *field = g_ptr_array_index (fields, i);

      if (field->kind == FX_FIELD_GAP && track->layout->sectors->len > 0)
        note_gap_data (track, field);
      else if (!fx_surveyed_has (track, FX_TRAIT_NO_FLUX) && breaks_code (track, field) &&
               !is_in_zone (track, field->cells))
        fx_surveyed_add_trait (track, FX_TRAIT_VIOLATION, fx_surveyed_select_cells (track, field->cells));
    }
}

/* The relative cell length in one window. It is 0 where the encoding is violated, since the PLL runs free there. */
static double
measure_window (const FxLayout *layout, guint32 start)
{
  const FxDecodedRevolution *decoded = fx_layout_get_best (layout);
  FxRange cells = { start, start + RATE_WINDOW };

  return fx_encoding_count_bad_runs (layout->encoding, &decoded->stream, cells) == 0
             ? fx_decoded_measure_relative_cell (decoded, cells)
             : 0;
}

/* A deliberate change of rate is a step between steady parts. An unsteady motor changes the rate nearly all the
 * time. */
static gboolean
wanders (const double *lengths, guint count)
{
  double slowest = 0, fastest = G_MAXDOUBLE;
  guint drifting = 0;

  for (guint i = 0; i < count; i++)
    if (lengths[i] > 0)
      {
        slowest = fmax (slowest, lengths[i]);
        fastest = fmin (fastest, lengths[i]);
        drifting += i >= DRIFT_WINDOWS && lengths[i - DRIFT_WINDOWS] > 0 &&
                    fabs (lengths[i] - lengths[i - DRIFT_WINDOWS]) > RATE_DRIFT;
      }
  return slowest - fastest > RATE_WANDER && drifting * 2 > count;
}

static void
note_rate_changes (FxSurveyedTrack *track)
{
  guint count = fx_layout_count_cells (track->layout) / RATE_WINDOW;
  g_autofree double *lengths = g_new0 (double, count + 1);

  for (guint i = 0; i < count; i++)
    lengths[i] = measure_window (track->layout, i * RATE_WINDOW);
  if (wanders (lengths, count))
    {
      fx_surveyed_add_trait (track, FX_TRAIT_WANDER, fx_surveyed_select_all (track));
      return;
    }
  /* Windows two apart are compared, because a step may fall inside the one between them. */
  for (guint i = 2; i < count; i++)
    if (lengths[i - 2] > 0 && lengths[i - 1] > 0 && lengths[i] > 0 && fabs (lengths[i] - lengths[i - 2]) > RATE_STEP)
      {
        fx_surveyed_add_trait (
            track, FX_TRAIT_RATE_CHANGE,
            fx_surveyed_select_cells (track, (FxRange){ (i - 1) * RATE_WINDOW, (i + 1) * RATE_WINDOW }));
        i += 2;
      }
}

void
fx_survey_signal (FxSurveyedTrack *track)
{
  /* What remains of a lost sector would pass for data in a gap. */
  gboolean has_lost_sector = fx_surveyed_has (track, FX_TRAIT_MISSING) || fx_surveyed_has (track, FX_TRAIT_BAD_ID) ||
                             (track->track->open_ended && !track->disk->media.spiral);

  if (fx_layout_get_best (track->layout)->is_truncated)
    fx_surveyed_add_trait (track, FX_TRAIT_OVERFULL, fx_surveyed_select_all (track));
  note_zones (track);
  note_no_flux_areas (track);
  if (!has_lost_sector && track->layout->sectors->len > 0)
    note_undecoded (track);
  if (!has_lost_sector && !fx_surveyed_has (track, FX_TRAIT_NO_DATA))
    {
      note_fields (track);
      note_odd_filler (track);
    }
  if (fx_layout_get_best (track->layout)->clock.anchors != NULL)
    note_rate_changes (track);
}
