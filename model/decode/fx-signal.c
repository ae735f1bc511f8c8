#include "model/decode/fx-signal.h"

#include "model/decode/fx-lazy-revolution.h"
#include "model/surface/fx-cells-align.h"

#include <math.h>

/* Flux that was made from cells has only the jitter of its rounding. */
#define LEAST_JITTER 0.02
#define MARGINAL_ERROR 0.3
/* A misplaced pulse disturbs the PLL for a few more. */
#define MARGINAL_REACH 8

/* Each transition scores the logarithm of how much likelier it is in a recording than in noise. */
#define LEGAL_RUN 0.25F
#define ILLEGAL_RUN (-3.0F)
/* The clock of a capture is chosen so that most runs are legal, even in noise, so there they count for less. */
#define WEIGHT_OF_RUNS 0.5F
#define ON_TIME 0.85F
#define WORN_JITTER 0.17F
#define FAR_OFF_TIME (-2.0F)
/* The cost of passing from noise to a recording, or back. Noise earns twice this less than once on a disk. */
#define EDGE_COST 16.0F
/* No code has a run this long, so it is an area with no flux. */
#define NO_FLUX_RUN 64

/* A code that is not known has a narrow range of runs, whereas those of noise tail off. */
#define WIDEST_RUN_RATIO 4
#define RARE_RUN 0.005

typedef struct
{
  guint32 cell;
  float error; /* From the middle of its window, in cells. */
} Pulse;

gboolean
fx_decoded_has_jitter (const FxDecodedRevolution *self)
{
  return self->clock.anchors != NULL && self->clock.jitter >= LEAST_JITTER;
}

static GArray *
trace_pulses (const FxDecodedRevolution *self, const FxFlux *flux)
{
  GArray *pulses = g_array_sized_new (FALSE, FALSE, sizeof (Pulse), flux->count);
  g_autofree FxPllStep *steps = fx_pll_trace (&self->pll, flux);
  gboolean is_repaired = FALSE;

  /* Counting the ones would not do, since two pulses of noise often share a cell. */
  for (guint32 i = 0; i < flux->count && steps[i].cell < self->stream.cells->count && !is_repaired; i++)
    is_repaired = !fx_cells_get (self->stream.cells, steps[i].cell);
  for (guint32 i = 0; i < flux->count; i++)
    {
      /* Recovery may have changed the number of cells, so that the PLL's own count no longer holds. */
      Pulse pulse = { is_repaired ? (guint32) fx_decoded_get_cell (self, steps[i].centre) : steps[i].cell,
                      (float) (((double) flux->at[i] - steps[i].window) / self->pll.cell) };

      pulse.cell = i > 0 ? MAX (pulse.cell, g_array_index (pulses, Pulse, i - 1).cell) : pulse.cell;
      g_array_append_val (pulses, pulse);
    }
  return pulses;
}

static GArray *
list_pulses (const FxCells *cells)
{
  GArray *pulses = g_array_new (FALSE, FALSE, sizeof (Pulse));

  g_array_set_size (pulses, fx_cells_count_ones (cells));
  for (guint32 cell = 0, count = 0; count < pulses->len; cell++)
    {
      g_array_index (pulses, Pulse, count) = (Pulse){ cell, 0 };
      count += fx_cells_get (cells, cell);
    }
  return pulses;
}

static FxRange
find_legal_runs (const GArray *pulses, const FxEncoding *encoding)
{
  const Pulse *all = (const Pulse *) pulses->data;
  FxRange known = { encoding->min_run, encoding->max_run + 1 }, own = { 0, 0 };
  guint32 counts[NO_FLUX_RUN] = { 0 }, outside = pulses->len;

  for (guint i = 1; i < pulses->len; i++)
    counts[MIN (all[i].cell - all[i - 1].cell, NO_FLUX_RUN - 1)]++;
  for (guint run = 1; run < NO_FLUX_RUN - 1; run++)
    if (counts[run] > pulses->len * RARE_RUN)
      {
        own = (FxRange){ own.start > 0 ? own.start : run, run + 1 };
        outside -= counts[run];
      }
  if (own.start == 0 || own.end - 1 > WIDEST_RUN_RATIO * own.start || outside > pulses->len * RARE_RUN)
    return known;
  return (FxRange){ MIN (known.start, own.start), MAX (known.end, own.end) };
}

typedef struct
{
  FxRange legal_runs;
  gboolean has_timing;
} Scoring;

static float
score_pulse (const Scoring *scoring, const Pulse *pulse)
{
  float score = fx_range_contains (scoring->legal_runs, pulse->cell - pulse[-1].cell) ? LEGAL_RUN : ILLEGAL_RUN;
  float deviation = pulse->error / WORN_JITTER;

  return scoring->has_timing ? WEIGHT_OF_RUNS * score + MAX (ON_TIME - deviation * deviation / 2, FAR_OFF_TIME) : score;
}

/* Finds the likeliest division of @count pulses into recording and noise, with the Viterbi algorithm for two states. */
static void
add_clocked (const Scoring *scoring, const Pulse *pulses, guint count, GArray *clocked)
{
  /* By how much the best path that ends in a recording leads the best that ends in noise, after each pulse. */
  g_autofree float *leads = g_new0 (float, count);
  gboolean is_clocked;
  guint end = count - 1;

  for (guint i = 1; i < count; i++)
    leads[i] = CLAMP (leads[i - 1], -EDGE_COST, EDGE_COST) + score_pulse (scoring, &pulses[i]);
  is_clocked = leads[end] > 0;
  for (guint i = end; i-- > 0;)
    {
      gboolean was_clocked = i > 0 && leads[i] > (is_clocked ? -EDGE_COST : EDGE_COST);

      if (is_clocked && !was_clocked)
        fx_ranges_add (clocked, (FxRange){ pulses[i].cell, pulses[end].cell + 1 });
      end = is_clocked ? end : i;
      is_clocked = was_clocked;
    }
}

GArray *
fx_decoded_find_clocked (const FxDecodedRevolution *self, const FxFlux *flux, const FxEncoding *encoding,
                         const GArray *within)
{
  GArray *clocked = fx_ranges_new ();
  Scoring scoring = { .has_timing = fx_decoded_has_jitter (self) };
  g_autoptr (GArray) pulses = scoring.has_timing ? trace_pulses (self, flux) : list_pulses (self->stream.cells);
  const Pulse *all = (const Pulse *) pulses->data;

  scoring.legal_runs = find_legal_runs (pulses, encoding);
  for (guint i = 0, start = 0; i < within->len; i++)
    {
      FxRange cells = g_array_index (within, FxRange, i);

      while (start < pulses->len && all[start].cell < cells.start)
        start++;
      for (guint end = start + 1; start < pulses->len && all[start].cell < cells.end; end++)
        if (end == pulses->len || all[end].cell >= cells.end || all[end].cell - all[end - 1].cell >= NO_FLUX_RUN)
          {
            add_clocked (&scoring, all + start, end - start, clocked);
            start = end;
          }
    }
  return clocked;
}

GArray *
fx_decoded_find_marginal (const FxDecodedRevolution *self, const FxFlux *flux)
{
  GArray *marginal = fx_ranges_new ();
  g_autoptr (GArray) pulses = self->clock.anchors != NULL ? trace_pulses (self, flux) : NULL;

  for (guint i = 0; pulses != NULL && i < pulses->len; i++)
    {
      const Pulse *pulse = &g_array_index (pulses, Pulse, i);

      if (fabsf (pulse->error) > MARGINAL_ERROR)
        fx_ranges_add (marginal, fx_range_widen ((FxRange){ pulse->cell, pulse->cell + 1 }, MARGINAL_REACH));
    }
  return marginal;
}

/* Adds one to @dissent for each cell of @within that @other reads otherwise. */
static void
count_dissent (const FxCells *cells, const FxCells *other, const GArray *within, guint8 *dissent)
{
  g_autoptr (GArray) differing = fx_ranges_new ();
  FxCellAligner aligner;

  fx_cell_aligner_init (&aligner, cells, other, FALSE);
  for (guint i = 0; i < within->len; i++)
    {
      g_autoptr (GArray) mismatches = fx_cell_aligner_compare (&aligner, g_array_index (within, FxRange, i));

      for (guint j = 0; j < mismatches->len; j++)
        fx_ranges_add (differing, fx_range_widen (g_array_index (mismatches, FxCellMismatch, j).first, 2));
    }
  for (guint i = 0; i < differing->len; i++)
    for (guint32 cell = g_array_index (differing, FxRange, i).start;
         cell < MIN (g_array_index (differing, FxRange, i).end, cells->count); cell++)
      dissent[cell]++;
}

GArray *
fx_cells_find_unsteady (const FxCells *const *revolutions, guint count, const GArray *within)
{
  GArray *unsteady = fx_ranges_new ();
  g_autofree guint8 *dissent = count > 1 ? g_malloc0 (revolutions[0]->count + 1) : NULL;

  for (guint i = 1; i < count; i++)
    count_dissent (revolutions[0], revolutions[i], within, dissent);
  for (guint i = 0; i < within->len && count > 1; i++)
    {
      FxRange cells = g_array_index (within, FxRange, i);

      cells.end = MIN (cells.end, revolutions[0]->count);
      for (guint32 cell = cells.start; cell <= cells.end; cell++)
        if (cell == cells.end || 2U * dissent[cell] < count)
          {
            if (cell > cells.start)
              fx_ranges_add (unsteady, (FxRange){ cells.start, cell });
            cells.start = cell + 1;
          }
    }
  return unsteady;
}

guint
fx_layout_list_cells (const FxLayout *self, const FxCells *revolutions[FX_MAX_COMPARED_REVOLUTIONS])
{
  guint count = 0;

  for (guint i = 0; i < MIN (self->n_revolutions, FX_MAX_COMPARED_REVOLUTIONS); i++)
    {
      const FxDecodedRevolution *decoded = &self->all_revolutions[(self->best_revolution + i) % self->n_revolutions];

      revolutions[count] = fx_decoded_ensure_cells (decoded)->stream.cells;
      count += i == 0 || revolutions[count]->count > 0;
    }
  return count;
}
