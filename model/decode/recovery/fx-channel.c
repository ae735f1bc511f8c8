#include "model/decode/recovery/fx-channel.h"

#include <math.h>

#define INITIAL_VARIANCE (0.13F * 0.13F)
#define CAPACITY_STEPS 12
/* The extra cost of a run with a missing clock, which only address marks have. */
#define MARK_COST 6.0F
/* The learned statistics never count for more than this, because the next sector may hold other data. */
#define LEARNED_WEIGHT 0.9F
#define PRIOR_COUNT 8.0F
#define SYNC_CELLS 64

typedef guint32 RunCounts[FX_N_PHASES][FX_N_HISTORIES][FX_RUN_KINDS];

static gboolean
keeps_clock_rule (const FxEncoding *encoding, FxPhase phase, guint run)
{
  guint32 history = 1;

  for (guint cell = 1; cell <= run; history <<= 1, cell++)
    {
      if ((phase + cell) % FX_N_PHASES != FX_PHASE_CLOCK)
        continue;
      if (cell == run)
        return encoding->clock (encoding, history, FALSE) || encoding->clock (encoding, history, TRUE);
      if (encoding->clock (encoding, history, cell + 1 == run))
        return FALSE;
    }
  return TRUE;
}

/* Shannon's capacity of a code that is limited by its run lengths alone. */
static float
measure_capacity (const FxChannel *self)
{
  float low = 0, high = G_LN2;

  for (guint i = 0; i < CAPACITY_STEPS; i++)
    {
      float middle = (low + high) / 2, total = 0;

      for (guint run = self->min_run; run <= self->max_run; run++)
        total += expf (-middle * (float) run);
      *(total > 1 ? &low : &high) = middle;
    }
  return low;
}

FxChannel
fx_channel_make (const FxEncoding *encoding, double cell)
{
  guint shortest = MIN (encoding->min_run, FX_LONGEST_RUN + 1 - FX_RUN_KINDS);
  FxChannel self = {
    .min_run = shortest,
    .max_run = MIN (encoding->max_run, shortest + FX_RUN_KINDS - 1),
    .has_clocks = encoding->clock != NULL,
    .cell = cell,
    .tolerance = (float) FX_PLL_TOLERANCE,
    .variance = INITIAL_VARIANCE,
  };

  for (guint before = 0; before <= FX_LONGEST_RUN; before++)
    for (guint after = 0; after <= FX_LONGEST_RUN; after++)
      self.precision_scale[before][after] = 1;
  self.cell_cost = self.has_clocks ? (float) G_LN2 / 2 : measure_capacity (&self);
  for (guint phase = 0; phase < FX_N_PHASES; phase++)
    for (guint run = self.min_run; run <= self.max_run; run++)
      {
        float cost = self.cell_cost * (float) run +
                     (self.has_clocks && !keeps_clock_rule (encoding, phase, run) ? MARK_COST : 0);

        for (guint history = 0; history < FX_N_HISTORIES; history++)
          self.run_costs[phase][history][run - self.min_run] = cost;
      }
  self.mean_run = (float) (2 * self.min_run + self.max_run) / 3;
  return self;
}

gboolean
fx_channel_has_same_rules (const FxChannel *a, const FxChannel *b)
{
  return a->min_run == b->min_run && a->max_run == b->max_run && a->has_clocks == b->has_clocks;
}

/* Counts the runs of @record and of the sync before it. A record starts with a clock cell. */
static void
count_runs (const FxChannel *self, const FxCellStream *stream, FxRange record, RunCounts counts)
{
  guint32 last = FX_NO_CELL;
  guint8 history = 0;

  for (guint32 cell = record.start - MIN (record.start, SYNC_CELLS); cell < record.end; cell++)
    {
      FxPhase phase = self->has_clocks && (last ^ record.start) % 2 == 0 ? FX_PHASE_CLOCK : FX_PHASE_DATA;

      if (!fx_stream_get (stream, cell, 1))
        continue;
      if (last != FX_NO_CELL && cell - last >= self->min_run && cell - last <= self->max_run)
        {
          counts[phase][history][cell - last - self->min_run]++;
          history = fx_channel_push_history (self, history, cell - last);
        }
      last = cell;
    }
}

static void
count_sector (const FxChannel *self, const FxCellStream *stream, const FxSector *sector, RunCounts counts)
{
  for (guint record = 0; record < FX_N_RECORDS && sector->step == 1; record++)
    {
      const FxField *check =
          fx_sector_find_field (sector, record == FX_RECORD_ID ? FX_VALUE_ID_CHECK : FX_VALUE_DATA_CHECK);

      /* The check itself is left out: a decoder that was biased towards it could pass it with wrong data. */
      if (sector->states[record] == FX_CHECK_OK && check != NULL && sector->record_cells[record] != FX_NO_CELL)
        count_runs (self, stream, (FxRange){ sector->record_cells[record], check->cells.start }, counts);
    }
}

static void
blend_costs (float *costs, const guint32 *counts, guint n_kinds)
{
  float total = PRIOR_COUNT;

  for (guint kind = 0; kind < n_kinds; kind++)
    total += (float) counts[kind];
  for (guint kind = 0; kind < n_kinds && total > PRIOR_COUNT; kind++)
    {
      float by_rule = expf (-costs[kind]);

      costs[kind] = -logf (LEARNED_WEIGHT * ((float) counts[kind] + PRIOR_COUNT * by_rule) / total +
                           (1 - LEARNED_WEIGHT) * by_rule);
    }
}

void
fx_channel_learn_priors (FxChannel *self, const FxLayout *layout)
{
  RunCounts counts = { 0 };
  guint32 reached = 0;

  for (guint i = 0; i < layout->sectors->len; i++)
    {
      const FxSector *sector = fx_layout_get_sector (layout, i);

      /* Sectors that lie inside one another would be counted over and over. */
      if (sector->angles.start < reached)
        continue;
      count_sector (self, &layout->all_revolutions[sector->revolution].stream, sector, counts);
      reached = sector->angles.end;
    }
  for (guint phase = 0; phase < FX_N_PHASES; phase++)
    for (guint history = 0; history < FX_N_HISTORIES; history++)
      blend_costs (self->run_costs[phase][history], counts[phase][history], self->max_run - self->min_run + 1);
}

void
fx_channel_set_shift (FxChannel *self, float shift)
{
  for (int before = 0; before <= FX_LONGEST_RUN; before++)
    for (int after = 0; after <= FX_LONGEST_RUN; after++)
      self->shifts[before][after] = shift * (float) (after - before);
}

float
fx_channel_get_shift (const FxChannel *self)
{
  return (self->shifts[self->min_run][self->min_run + 1] - self->shifts[self->min_run + 1][self->min_run]) / 2;
}
