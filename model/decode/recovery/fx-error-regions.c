#include "model/decode/recovery/fx-error-regions.h"

#include <math.h>

/* With less jitter than this, in cells, the PLL misreads nothing. A sector that always fails was then written bad. */
#define CLEAN_JITTER 0.06
/* A pulse this many cells from the middle of its window nearly fell in the next cell. */
#define MARGINAL_ERROR 0.42
/* Any check detects one wrong bit, so it takes two to defeat it. */
#define MIN_UNDETECTED_ERRORS 2
/* One or two write splices cause no more run-length violations than this. */
#define MAX_SPLICE_VIOLATIONS 12
/* A region is widened by this angle, because a sector's angle varies between revolutions and the clock needs time to
 * lock. */
#define REGION_MARGIN (FX_TURN / 80.0)
/* A data mark comes within this many cells of its ID. */
#define DATA_MARK_CELLS 1024
/* A limit on the standard deviation of the intervals divided by their mean. Noise exceeds it, and no encoding comes
 * near it, even on a worn disk. */
#define MAX_INTERVAL_SPREAD 0.55
#define MAX_COUNTED_INTERVAL 6.0

gboolean
fx_layout_has_passing (const FxLayout *self)
{
  for (guint i = 0; i < self->sectors->len; i++)
    if (fx_sector_passes_checks (fx_layout_get_sector (self, i)))
      return TRUE;
  return FALSE;
}

typedef struct
{
  guint agreeing;  /* The revolutions that read the same as the best reading, that one included. */
  guint differing; /* The revolutions that read something else, or nothing. */
} Agreement;

static Agreement
count_agreement (const FxLayout *self, const FxSector *sector)
{
  Agreement agreement = { 0, 0 };

  for (guint revolution = 0; revolution < self->n_revolutions; revolution++)
    {
      const FxSector *other = fx_layout_get_sector_reading (self, sector->index, revolution);

      if (other != NULL && fx_sector_same_data_and_check (other, sector))
        agreement.agreeing++;
      /* A sector across the index is incomplete in the last revolution, so that one does not count. */
      else if (sector->angles.end <= FX_TURN || revolution + 1 < self->n_revolutions)
        agreement.differing++;
    }
  return agreement;
}

gboolean
fx_layout_fails_consistently (const FxLayout *self, const FxSector *sector)
{
  Agreement agreement = count_agreement (self, sector);

  return sector->states[FX_RECORD_DATA] == FX_CHECK_BAD && agreement.agreeing > 1 && agreement.differing == 0;
}

gboolean
fx_layout_may_be_false_pass (const FxLayout *self, const FxSector *sector)
{
  Agreement agreement;

  if (!fx_sector_passes_checks (sector) || sector->recovery.revolutions > 0)
    return FALSE;
  if (self->all_revolutions[sector->revolution].clock.jitter > FX_NOISY_JITTER && !fx_sector_has_strong_check (sector))
    return TRUE;
  agreement = count_agreement (self, sector);
  return agreement.agreeing == 1 && agreement.differing > 0;
}

typedef struct
{
  FxFlux *flux;
  FxPllStep *steps;
} Trace;

/* Counts the pulses in the sector's data that nearly fell in another cell, and the run-length violations. */
static guint
count_marginal_pulses (const FxDecodedRevolution *decoded, const Trace *trace, const FxSector *sector)
{
  FxRange cells = { sector->record_cells[FX_RECORD_DATA], sector->cells.end };
  FxRange angles = fx_decoded_get_angles (decoded, cells);
  guint count = sector->step == 1 ? fx_encoding_count_bad_runs (sector->scheme->encoding, &decoded->stream, cells) : 0;

  for (guint32 i = fx_flux_search (trace->flux, angles.start);
       i < trace->flux->count && trace->flux->at[i] < angles.end; i++)
    count += fabs ((double) trace->flux->at[i] - trace->steps[i].window) > MARGINAL_ERROR * decoded->pll.cell;
  return count;
}

static void
fail_all_readings (FxLayout *self, const FxSector *sector)
{
  for (guint revolution = 0; revolution < self->n_revolutions; revolution++)
    {
      FxSector *other = (FxSector *) fx_layout_get_sector_reading (self, sector->index, revolution);

      if (other != NULL && other->states[FX_RECORD_DATA] == FX_CHECK_OK)
        other->states[FX_RECORD_DATA] = FX_CHECK_BAD;
    }
}

void
fx_layout_reject_false_passes (FxLayout *self, const FxTrack *track)
{
  for (guint revolution = 0; revolution < self->n_revolutions; revolution++)
    {
      const FxDecodedRevolution *decoded = &self->all_revolutions[revolution];
      Trace trace = { NULL, NULL };

      for (guint i = 0; i < self->sectors->len; i++)
        {
          const FxSector *sector = fx_layout_get_sector (self, i);

          if (sector->revolution != revolution || !fx_layout_may_be_false_pass (self, sector) ||
              fx_sector_has_strong_check (sector))
            continue;
          if (trace.flux == NULL)
            {
              trace.flux = fx_revolution_dup_flux (fx_track_get_revolution (track, revolution));
              trace.steps = fx_pll_trace (&decoded->pll, trace.flux);
            }
          if (count_marginal_pulses (decoded, &trace, sector) >= MIN_UNDETECTED_ERRORS)
            fail_all_readings (self, sector);
        }
      g_clear_pointer (&trace.flux, fx_flux_unref);
      g_free (trace.steps);
    }
}

static gboolean
lies_in_zone (const FxTrack *track, const FxSector *sector)
{
  for (guint i = 0; i < track->zones->len; i++)
    {
      FxRange zone = g_array_index (track->zones, FxZone, i).angles;

      if ((zone.start < sector->angles.end && zone.end > sector->angles.start) ||
          zone.start + FX_TURN < sector->angles.end)
        return TRUE;
    }
  return FALSE;
}

/* Whether a sector with a good ID runs over the next one. That is a protection, and wear does not cause it. */
static gboolean
overruns (const FxLayout *self, const FxSector *sector)
{
  const FxSector *next = fx_layout_get_sector (self, (sector->index + 1) % self->sectors->len);

  return sector->states[FX_RECORD_ID] == FX_CHECK_OK && next->states[FX_RECORD_ID] == FX_CHECK_OK &&
         fx_layout_count_own_bytes (self, sector) < sector->values.size * 3 / 4;
}

/* Whether all clock cells of the data are right. Wear damages clocks as well as data, so such a sector was written as
 * it reads. */
static gboolean
has_every_clock (const FxDecodedRevolution *decoded, const FxSector *sector)
{
  const FxField *data = fx_sector_find_field (sector, FX_VALUE_DATA);

  if (sector->states[FX_RECORD_ID] == FX_CHECK_BAD || data == NULL || data->encoding->clock == NULL ||
      sector->step != 1)
    return FALSE;
  for (guint32 cell = data->cells.start; cell < sector->cells.end; cell += 2)
    if (fx_encoding_is_violation (data->encoding, &decoded->stream, cell, TRUE))
      return FALSE;
  return TRUE;
}

static gboolean
needs_recovery (const FxLayout *self, const FxTrack *track, const FxSector *sector, gboolean is_first_round)
{
  const FxDecodedRevolution *decoded = &self->all_revolutions[sector->revolution];

  if (fx_sector_passes_checks (sector))
    return fx_layout_may_be_false_pass (self, sector) && (is_first_round || !fx_sector_has_strong_check (sector));
  if (sector->states[FX_RECORD_ID] != FX_CHECK_BAD && sector->states[FX_RECORD_DATA] == FX_CHECK_UNCHECKED)
    return FALSE;
  if (lies_in_zone (track, sector) || overruns (self, sector))
    return FALSE;
  if (decoded->clock.jitter > CLEAN_JITTER)
    return TRUE;
  /* Some formatters write IDs alone, with nothing but clean gap after them. */
  if (sector->states[FX_RECORD_ID] == FX_CHECK_OK && sector->values.data == NULL && sector->step == 1)
    return fx_encoding_count_bad_runs (sector->scheme->encoding, &decoded->stream,
                                       (FxRange){ sector->cells.end, sector->cells.end + DATA_MARK_CELLS }) > 0;
  return self->n_revolutions > 1 ? !fx_layout_fails_consistently (self, sector) : !has_every_clock (decoded, sector);
}

/* Whether the PLL may have missed a sector at @angles: there is space for one, and the signal is not clean. */
static gboolean
may_hide_sector (const FxLayout *self, FxTimeSpan angles, double shortest)
{
  const FxDecodedRevolution *best = fx_layout_get_best (self);
  FxRange cells;

  if (angles.end - angles.start < shortest)
    return FALSE;
  cells = fx_decoded_get_cells (best, (FxRange){ (guint32) MAX (angles.start, 0), (guint32) angles.end });
  return best->clock.jitter > FX_NOISY_JITTER ||
         fx_encoding_count_bad_runs (fx_layout_get_sector (self, 0)->scheme->encoding, &best->stream, cells) >
             MAX_SPLICE_VIOLATIONS;
}

/* Whether a track with no sectors may be worn, rather than noise or a clean track in an unknown scheme. */
static gboolean
may_be_worn_track (const FxLayout *self, const FxTrack *track)
{
  g_autoptr (FxFlux) flux = NULL;
  double squares = 0, total = 0;

  if (fx_layout_get_best (self)->clock.jitter <= CLEAN_JITTER)
    return FALSE;
  flux = fx_revolution_dup_flux (fx_track_get_revolution (track, 0));
  for (guint32 i = 1; i < flux->count; i++)
    {
      double interval = MIN (flux->at[i] - flux->at[i - 1], MAX_COUNTED_INTERVAL * FX_TURN / flux->count);

      total += interval;
      squares += interval * interval;
    }
  return squares * flux->count < (1 + MAX_INTERVAL_SPREAD * MAX_INTERVAL_SPREAD) * total * total;
}

static void
add_region (GArray **regions, FxTimeSpan angles)
{
  FxTimeSpan span = { angles.start - REGION_MARGIN, angles.end + REGION_MARGIN };
  FxTimeSpan *last;

  /* Good sectors that overlap leave no region between them. */
  if (span.end <= span.start)
    return;
  if (*regions == NULL)
    *regions = g_array_new (FALSE, FALSE, sizeof (FxTimeSpan));
  last = (*regions)->len > 0 ? &g_array_index (*regions, FxTimeSpan, (*regions)->len - 1) : NULL;
  if (last != NULL && span.start >= last->start && span.start < last->end && span.end - last->start < FX_TURN)
    last->end = span.end;
  else
    g_array_append_val (*regions, span);
}

/* Adds the regions at the two @ends of the track. They are joined across the index, unless the capture stops there. */
static void
add_index_regions (const FxLayout *self, const FxTrack *track, FxTimeSpan ends[2], const gboolean has_error[2],
                   double shortest, GArray **regions)
{
  FxTimeSpan across = { ends[1].start, ends[0].end + FX_TURN };

  if (!track->open_ended || self->n_revolutions > 1)
    {
      if (has_error[0] || has_error[1] || may_hide_sector (self, across, shortest))
        add_region (regions, across);
      return;
    }
  for (guint i = 0; i < 2; i++)
    if (has_error[i] || may_hide_sector (self, ends[i], shortest))
      add_region (regions, ends[i]);
}

static double
measure_shortest (const FxLayout *self)
{
  guint32 shortest = FX_TURN;

  for (guint i = 0; i < self->sectors->len; i++)
    if (fx_sector_passes_checks (fx_layout_get_sector (self, i)))
      shortest = MIN (shortest, fx_range_length (fx_layout_get_sector (self, i)->angles));
  return shortest;
}

GArray *
fx_layout_list_error_regions (const FxLayout *self, const FxTrack *track, gboolean is_first_round)
{
  gboolean is_spiral = self->sectors->len > 0 && fx_layout_get_sector (self, 0)->scheme->is_spiral;
  /* Long gaps are normal on a spiral, so they are searched only in the first round. */
  double shortest = is_spiral && !is_first_round ? G_MAXDOUBLE : measure_shortest (self);
  /* The angles before the first good sector, and those after the last good one so far. */
  FxTimeSpan ends[2] = { { 0, FX_TURN }, { 0, FX_TURN } };
  gboolean has_error[2] = { FALSE, FALSE }, has_good = FALSE;
  GArray *regions = NULL;

  for (guint i = 0; i < self->sectors->len; i++)
    {
      const FxSector *sector = fx_layout_get_sector (self, i);
      FxTimeSpan between = { ends[1].start, sector->angles.start };

      if (needs_recovery (self, track, sector, is_first_round))
        {
          has_error[has_good] = TRUE;
          continue;
        }
      if (!has_good)
        ends[0] = between;
      else if (has_error[1] || may_hide_sector (self, between, shortest))
        add_region (&regions, between);
      has_good = TRUE;
      has_error[1] = FALSE;
      ends[1].start = MAX (ends[1].start, fx_layout_get_own_angles (self, sector).end);
    }
  if (has_good)
    add_index_regions (self, track, ends, has_error, shortest, &regions);
  else if (has_error[0] || may_be_worn_track (self, track))
    add_region (&regions, ends[0]);
  /* A spiral's blocks are numbered by counting, so one missed block renumbers the rest. It is recovered whole. */
  if (regions != NULL && is_spiral)
    g_array_index (g_array_set_size (regions, 1), FxTimeSpan, 0) = (FxTimeSpan){ 0, FX_TURN };
  return regions;
}
