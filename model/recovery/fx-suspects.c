#include "model/recovery/fx-suspects.h"

#include <math.h>

/* In cells. A loop this steady misreads nothing, so what fails each time was written so. */
#define CLEAN_JITTER 0.06
#define CLOSE_CALL 0.42
/* Any check notices one wrong bit. */
#define FOOLING_ERRORS 2
/* A write splice or two breaks the rules less often than this. */
#define FEW_BAD_RUNS 12
/* The revolutions place a sector differently, and a clock needs a run-up. */
#define SPELL_MARGIN (FX_TURN / 80.0)
/* A data mark comes within this of its ID. */
#define DATA_MARK_CELLS 1024
/* The standard deviation of the intervals over their mean. No code comes near it, even when worn. */
#define WIDEST_SPREAD 0.55
#define LONGEST_COUNTED 6.0

gboolean
fx_layout_has_passing (const FxLayout *self)
{
  for (guint i = 0; i < self->sectors->len; i++)
    if (fx_sector_passes (fx_layout_get_sector (self, i)))
      return TRUE;
  return FALSE;
}

typedef struct
{
  guint agreeing; /* The best reading is one of them. */
  guint differing;
} Tally;

static Tally
tally_twins (const FxLayout *self, const FxSector *sector)
{
  Tally tally = { 0, 0 };

  for (guint revolution = 0; revolution < self->n_readings; revolution++)
    {
      const FxSector *twin = fx_layout_get_twin (self, sector->index, revolution);

      if (twin != NULL && fx_sector_has_same_data (twin, sector))
        tally.agreeing++;
      /* The last revolution does not really run on into the first. */
      else if (sector->angles.end <= FX_TURN || revolution + 1 < self->n_readings)
        tally.differing++;
    }
  return tally;
}

gboolean
fx_layout_fails_steadily (const FxLayout *self, const FxSector *sector)
{
  Tally tally = tally_twins (self, sector);

  return sector->states[FX_RECORD_DATA] == FX_CHECK_BAD && tally.agreeing > 1 && tally.differing == 0;
}

gboolean
fx_layout_may_be_lucky (const FxLayout *self, const FxSector *sector)
{
  Tally tally;

  if (!fx_sector_passes (sector) || sector->recovery.revolutions > 0)
    return FALSE;
  if (self->all_readings[sector->revolution].clock.jitter > FX_NOISY_JITTER && !fx_sector_has_strong_check (sector))
    return TRUE;
  tally = tally_twins (self, sector);
  return tally.agreeing == 1 && tally.differing > 0;
}

typedef struct
{
  FxFlux *flux;
  FxPllStep *steps;
} Trace;

/* The pulses in the sector's data that nearly fell in another cell, and the runs that break the code. */
static guint
count_close_calls (const FxReading *reading, const Trace *trace, const FxSector *sector)
{
  FxRange cells = { sector->record_cells[FX_RECORD_DATA], sector->cells.end };
  FxRange angles = fx_reading_get_angles (reading, cells);
  guint count = sector->step == 1 ? fx_encoding_count_bad_runs (sector->scheme->encoding, &reading->stream, cells) : 0;

  for (guint32 i = fx_flux_search (trace->flux, angles.start);
       i < trace->flux->count && trace->flux->at[i] < angles.end; i++)
    count += fabs ((double) trace->flux->at[i] - trace->steps[i].window) > CLOSE_CALL * reading->pll.cell;
  return count;
}

static void
fail_twins (FxLayout *self, const FxSector *sector)
{
  for (guint revolution = 0; revolution < self->n_readings; revolution++)
    {
      FxSector *twin = (FxSector *) fx_layout_get_twin (self, sector->index, revolution);

      if (twin != NULL && twin->states[FX_RECORD_DATA] == FX_CHECK_OK)
        twin->states[FX_RECORD_DATA] = FX_CHECK_BAD;
    }
}

void
fx_layout_distrust_luck (FxLayout *self, const FxTrack *track)
{
  for (guint revolution = 0; revolution < self->n_readings; revolution++)
    {
      const FxReading *reading = &self->all_readings[revolution];
      Trace trace = { NULL, NULL };

      for (guint i = 0; i < self->sectors->len; i++)
        {
          const FxSector *sector = fx_layout_get_sector (self, i);

          if (sector->revolution != revolution || !fx_layout_may_be_lucky (self, sector) ||
              fx_sector_has_strong_check (sector))
            continue;
          if (trace.flux == NULL)
            {
              trace.flux = fx_revolution_dup_flux (fx_track_get_revolution (track, revolution));
              trace.steps = fx_pll_trace (&reading->pll, trace.flux);
            }
          if (count_close_calls (reading, &trace, sector) >= FOOLING_ERRORS)
            fail_twins (self, sector);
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

/* Wear does not make a sector with a sound ID run over the next. */
static gboolean
overruns (const FxLayout *self, const FxSector *sector)
{
  const FxSector *next = fx_layout_get_sector (self, (sector->index + 1) % self->sectors->len);

  return sector->states[FX_RECORD_ID] == FX_CHECK_OK && next->states[FX_RECORD_ID] == FX_CHECK_OK &&
         fx_layout_count_own_bytes (self, sector) < sector->values.size * 3 / 4;
}

/* Wear that spoils data spoils clocks too, so a lone reading with none amiss has nothing to mend. */
static gboolean
has_every_clock (const FxReading *reading, const FxSector *sector)
{
  const FxField *data = fx_sector_find_field (sector, FX_VALUE_DATA);

  if (sector->states[FX_RECORD_ID] == FX_CHECK_BAD || data == NULL || data->encoding->clock == NULL ||
      sector->step != 1)
    return FALSE;
  for (guint32 cell = data->cells.start; cell < sector->cells.end; cell += 2)
    if (fx_encoding_is_violation (data->encoding, &reading->stream, cell, TRUE))
      return FALSE;
  return TRUE;
}

static gboolean
is_suspect (const FxLayout *self, const FxTrack *track, const FxSector *sector, gboolean is_first_look)
{
  const FxReading *reading = &self->all_readings[sector->revolution];

  if (fx_sector_passes (sector))
    return fx_layout_may_be_lucky (self, sector) && (is_first_look || !fx_sector_has_strong_check (sector));
  if (sector->states[FX_RECORD_ID] != FX_CHECK_BAD && sector->states[FX_RECORD_DATA] == FX_CHECK_UNCHECKED)
    return FALSE;
  if (lies_in_zone (track, sector) || overruns (self, sector))
    return FALSE;
  if (reading->clock.jitter > CLEAN_JITTER)
    return TRUE;
  /* Some formatters write IDs alone, with nothing but clean gap after them. */
  if (sector->states[FX_RECORD_ID] == FX_CHECK_OK && sector->values.data == NULL && sector->step == 1)
    return fx_encoding_count_bad_runs (sector->scheme->encoding, &reading->stream,
                                       (FxRange){ sector->cells.end, sector->cells.end + DATA_MARK_CELLS }) > 0;
  return self->n_readings > 1 ? !fx_layout_fails_steadily (self, sector) : !has_every_clock (reading, sector);
}

/* Whether a sector may lie unseen at @angles: the room is there, and the cells are not those of a clean recording. */
static gboolean
may_hide_sector (const FxLayout *self, FxSpell angles, double shortest)
{
  const FxReading *best = fx_layout_get_best (self);
  FxRange cells;

  if (angles.end - angles.start < shortest)
    return FALSE;
  cells = fx_reading_get_cells (best, (FxRange){ (guint32) MAX (angles.start, 0), (guint32) angles.end });
  return best->clock.jitter > FX_NOISY_JITTER ||
         fx_encoding_count_bad_runs (fx_layout_get_sector (self, 0)->scheme->encoding, &best->stream, cells) >
             FEW_BAD_RUNS;
}

/* Whether a track with no sectors may be a worn recording, rather than a clean one of an unknown kind, or noise. */
static gboolean
may_hide_all (const FxLayout *self, const FxTrack *track)
{
  g_autoptr (FxFlux) flux = NULL;
  double squares = 0, total = 0;

  if (fx_layout_get_best (self)->clock.jitter <= CLEAN_JITTER)
    return FALSE;
  flux = fx_revolution_dup_flux (fx_track_get_revolution (track, 0));
  for (guint32 i = 1; i < flux->count; i++)
    {
      double interval = MIN (flux->at[i] - flux->at[i - 1], LONGEST_COUNTED * FX_TURN / flux->count);

      total += interval;
      squares += interval * interval;
    }
  return squares * flux->count < (1 + WIDEST_SPREAD * WIDEST_SPREAD) * total * total;
}

static void
add_spell (GArray **spells, FxSpell angles)
{
  FxSpell spell = { angles.start - SPELL_MARGIN, angles.end + SPELL_MARGIN };
  FxSpell *last;

  /* Settled sectors that run over one another leave nothing between them. */
  if (spell.end <= spell.start)
    return;
  if (*spells == NULL)
    *spells = g_array_new (FALSE, FALSE, sizeof (FxSpell));
  last = (*spells)->len > 0 ? &g_array_index (*spells, FxSpell, (*spells)->len - 1) : NULL;
  if (last != NULL && spell.start >= last->start && spell.start < last->end && spell.end - last->start < FX_TURN)
    last->end = spell.end;
  else
    g_array_append_val (*spells, spell);
}

/* A stretch across the index is looked at whole, unless the track stops there. */
static void
close_circle (const FxLayout *self, const FxTrack *track, FxSpell ends[2], const gboolean has_suspect[2],
              double shortest, GArray **spells)
{
  FxSpell across = { ends[1].start, ends[0].end + FX_TURN };

  if (!track->open_ended || self->n_readings > 1)
    {
      if (has_suspect[0] || has_suspect[1] || may_hide_sector (self, across, shortest))
        add_spell (spells, across);
      return;
    }
  for (guint i = 0; i < 2; i++)
    if (has_suspect[i] || may_hide_sector (self, ends[i], shortest))
      add_spell (spells, ends[i]);
}

static double
measure_shortest (const FxLayout *self)
{
  guint32 shortest = FX_TURN;

  for (guint i = 0; i < self->sectors->len; i++)
    if (fx_sector_passes (fx_layout_get_sector (self, i)))
      shortest = MIN (shortest, fx_range_length (fx_layout_get_sector (self, i)->angles));
  return shortest;
}

GArray *
fx_layout_list_suspect_spells (const FxLayout *self, const FxTrack *track, gboolean is_first_look)
{
  gboolean is_spiral = self->sectors->len > 0 && fx_layout_get_sector (self, 0)->scheme->is_spiral;
  /* A spiral has long gaps by nature, so they are searched only once. */
  double shortest = is_spiral && !is_first_look ? G_MAXDOUBLE : measure_shortest (self);
  FxSpell ends[2] = { { 0, FX_TURN }, { 0, FX_TURN } }; /* Before the first settled sector, and after the latest. */
  gboolean has_suspect[2] = { FALSE, FALSE }, has_settled = FALSE;
  GArray *spells = NULL;

  for (guint i = 0; i < self->sectors->len; i++)
    {
      const FxSector *sector = fx_layout_get_sector (self, i);
      FxSpell between = { ends[1].start, sector->angles.start };

      if (is_suspect (self, track, sector, is_first_look))
        {
          has_suspect[has_settled] = TRUE;
          continue;
        }
      if (!has_settled)
        ends[0] = between;
      else if (has_suspect[1] || may_hide_sector (self, between, shortest))
        add_spell (&spells, between);
      has_settled = TRUE;
      has_suspect[1] = FALSE;
      ends[1].start = MAX (ends[1].start, fx_layout_get_own_angles (self, sector).end);
    }
  if (has_settled)
    close_circle (self, track, ends, has_suspect, shortest, &spells);
  else if (has_suspect[0] || may_hide_all (self, track))
    add_spell (&spells, ends[0]);
  /* The blocks of a spiral are numbered by counting, so one that is missed puts all the others out. */
  if (spells != NULL && is_spiral)
    g_array_index (g_array_set_size (spells, 1), FxSpell, 0) = (FxSpell){ 0, FX_TURN };
  return spells;
}
