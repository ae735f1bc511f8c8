#include "model/decode/fx-pll-lanes.h"
#include "model/decode/fx-pll-private.h"

#include <math.h>

/* Enough transitions to find the local rate before the first cell is taken. */
#define WARM_UP 400
/* A loop whose mean square error is below this is locked. */
#define LOCKED 0.025F
/* The cells before the first transition are counted short by this much. Where cells are longer than nominal, the count
 * would otherwise exceed the whole interval across the index. */
#define LEADING_MARGIN 0.4

typedef struct
{
  FxLoopState state;
  FxLoopTuning tuning;
} Loop;

/* The state of the PLL's run over one revolution. */
typedef struct
{
  Loop loop;
  const FxFlux *flux;
  FxCells *cells; /* The cells so far, up to the last transition that was followed. */
  guint32 max_cells;
  FxTimingMapBuilder timing_map;
  float squares; /* The sum of the squared timing errors. */
} Run;

static inline guint32
follow (Loop *loop, guint32 interval, float *error)
{
  return fx_loop_follow (&loop->state, &loop->tuning, interval, error);
}

/* Runs backwards over the first transitions, so as to arrive at the rate of the very first cells.
 * Gives the mean square error, in cells. */
static float
warm_up (Loop *loop, const FxPll *self, const FxFlux *flux, float period)
{
  guint32 count = MIN (flux->count, WARM_UP);
  float squares = 0;

  loop->state = (FxLoopState){ period, 1 / period, 0 };
  loop->tuning = (FxLoopTuning){
    .nominal = self->cell,
    .shortest = self->cell * (1 - FX_PLL_TOLERANCE),
    .longest = self->cell * (1 + FX_PLL_TOLERANCE),
    .phase_keep = 1 - self->phase_gain,
    .rate_gain = self->rate_gain,
  };
  for (guint32 i = count; i > 1; i--)
    {
      float error;

      follow (loop, flux->at[i - 1] - flux->at[i - 2], &error);
      squares += error * error;
    }
  loop->state.phase = 0;
  return squares / (float) MAX (count, 1) / (loop->state.period * loop->state.period);
}

static Loop
start_loop (const FxPll *self, const FxFlux *flux)
{
  /* The loop's lock range is much wider than its capture range, so other starting rates are tried. */
  static const float other_starts[] = { 0.9F, 1.1F, 0.81F, 1.2F };
  Loop loop, other;

  if (warm_up (&loop, self, flux, self->cell) < LOCKED)
    return loop;
  for (guint i = 0; i < G_N_ELEMENTS (other_starts); i++)
    if (warm_up (&other, self, flux, (float) self->cell * other_starts[i]) < LOCKED)
      return other;
  return loop;
}

/* The empty cells before the first transition. The count does not depend on the loop's state, so that the previous
 * revolution can compute it too. */
static guint32
count_leading_cells (const FxPll *self, guint32 first)
{
  return (guint32) MAX (first / self->cell - LEADING_MARGIN, 0);
}

static FxPllResult
run_without_flux (const FxPll *self)
{
  FxTimingMapBuilder timing_map = fx_timing_map_builder_start (0, self->cell);
  FxCells *cells = fx_cells_new (0);

  fx_cells_resize (cells, (guint32) (FX_TURN / self->cell + 0.5));
  fx_timing_map_builder_add (&timing_map, (FxAnchor){ cells->count, (gint32) (cells->count * self->cell) });
  return (FxPllResult){ cells, fx_timing_map_builder_finish (&timing_map), 0 };
}

static guint32
count_trailing_cells (const FxPll *self, double period, double centre, guint32 following)
{
  double cells = following < FX_TURN
                     ? round ((FX_TURN + following - centre) / period) - 1 - count_leading_cells (self, following)
                     : floor ((FX_TURN - centre) / period);

  return (guint32) MAX (cells, 0);
}

/* Where the @cell of a transition at @angle starts, given the loop as that transition left it. */
static inline FxAnchor
make_anchor (guint32 cell, guint32 angle, FxLoopState state)
{
  return (FxAnchor){ cell, (gint32) angle - (gint32) (state.phase + state.period / 2) };
}

/* Follows the intervals that end at the transitions in @range, one by one. */
static void
follow_steps (Run *run, FxRange range)
{
  const guint32 *at = run->flux->at;
  guint32 cell = run->cells->count - 1;
  Loop loop = run->loop;
  float squares = 0;

  for (guint32 i = range.start; i < range.end; i++)
    {
      FxLoopState before = loop.state;
      float error;
      guint32 length = follow (&loop, at[i] - at[i - 1], &error);

      length = MIN (length, run->max_cells - 1 - cell);
      /* A long interval is shared out evenly, so that the cells on both sides stay where they were read. */
      if (G_UNLIKELY (length > FX_LOOP_MAX_EMPTY_CELLS))
        {
          fx_timing_map_builder_add (&run->timing_map, make_anchor (cell, at[i - 1], before));
          fx_timing_map_builder_add (&run->timing_map, make_anchor (cell + length, at[i], loop.state));
        }
      cell += length;
      run->cells->bits[cell >> 3] |= 0x80U >> (cell & 7);
      squares += error * error;
    }
  run->cells->count = cell + 1;
  run->loop.state = loop.state;
  run->squares += squares;
}

static inline gboolean
is_same_state (FxLoopState a, FxLoopState b)
{
  return a.period == b.period && a.frequency == b.frequency && a.phase == b.phase;
}

static inline void
anchor_block (Run *run, guint32 block, guint32 n_cells, FxLoopState after)
{
  if (block % 2 == 1)
    fx_timing_map_builder_add (&run->timing_map,
                               make_anchor (n_cells - 1, run->flux->at[((gsize) block + 1) * FX_LOOP_BLOCK], after));
}

/* Uses the speculated results of @blocks for as long as they are valid, and gives the first block that is left. */
static guint32
use_speculated (Run *run, const FxLoopBlock *results, FxRange blocks)
{
  FxCellWriter writer = fx_cells_start_writing (run->cells);
  guint32 limit = run->max_cells - FX_LOOP_BLOCK_CELLS;
  guint32 block = blocks.start;
  float squares = run->squares;

  for (; block < blocks.end && results[block].n_cells <= FX_LOOP_BLOCK_CELLS && writer.count <= limit; block++)
    {
      fx_cell_writer_put (&writer, results[block].cells, results[block].n_cells);
      squares += results[block].squares;
      anchor_block (run, block, writer.count, results[block].after);
    }
  if (block > blocks.start)
    run->loop.state = results[block - 1].after;
  run->cells->count = writer.count;
  run->squares = squares;
  return block;
}

static void
follow_all (Run *run)
{
  guint32 n_blocks = (run->flux->count - 1) / FX_LOOP_BLOCK, n_results;
  g_autofree FxLoopBlock *results = fx_loop_speculate (run->loop.state, &run->loop.tuning, run->flux, &n_results);

  for (guint32 block = 0; block < n_blocks;)
    {
      follow_steps (run, (FxRange){ block * FX_LOOP_BLOCK + 1, (block + 1) * FX_LOOP_BLOCK + 1 });
      anchor_block (run, block, run->cells->count, run->loop.state);
      if (block++ < n_results && is_same_state (run->loop.state, results[block - 1].after))
        block = use_speculated (run, results, (FxRange){ block, n_results });
    }
  follow_steps (run, (FxRange){ n_blocks * FX_LOOP_BLOCK + 1, run->flux->count });
}

static Run
start_run (const FxPll *self, const FxFlux *flux)
{
  /* Each transition can gain half a cell on the fastest clock. */
  guint32 capacity = (guint32) (FX_TURN / (self->cell * (1 - FX_PLL_TOLERANCE))) + 8;
  Run run = { .loop = start_loop (self, flux), .flux = flux, .max_cells = capacity + MIN (flux->count, capacity) };
  FxAnchor first = make_anchor (count_leading_cells (self, flux->at[0]), flux->at[0], run.loop.state);

  run.cells = fx_cells_new (run.max_cells);
  fx_cells_resize (run.cells, first.cell + 1);
  fx_cells_set (run.cells, first.cell, TRUE);
  run.timing_map =
      fx_timing_map_builder_start (first.angle - (gint32) (first.cell * (double) run.loop.state.period), self->cell);
  fx_timing_map_builder_add (&run.timing_map, first);
  return run;
}

static FxPllResult
run_with_flux (const FxPll *self, const FxFlux *flux, guint32 following)
{
  Run run = start_run (self, flux);
  g_autoptr (FxCells) buffer = run.cells;
  guint32 last = flux->at[flux->count - 1], n_trailing;
  double period;
  FxAnchor end;

  follow_all (&run);
  period = run.loop.state.period;
  end = make_anchor (buffer->count - 1, last, run.loop.state);
  n_trailing = count_trailing_cells (self, period, (double) last - run.loop.state.phase, following);
  fx_cells_resize (buffer, buffer->count + n_trailing);
  fx_timing_map_builder_add (&run.timing_map, end);
  fx_timing_map_builder_add (&run.timing_map,
                             (FxAnchor){ buffer->count, end.angle + (gint32) ((n_trailing + 1) * period) });
  return (FxPllResult){ fx_cells_new_from_bits (buffer->bits, buffer->count),
                        fx_timing_map_builder_finish (&run.timing_map),
                        sqrt ((double) run.squares / flux->count) / self->cell };
}

FxPllResult
fx_pll_run (const FxPll *self, const FxFlux *flux, guint32 following)
{
  return flux->count > 0 ? run_with_flux (self, flux, following) : run_without_flux (self);
}

FxPllStep *
fx_pll_trace (const FxPll *self, const FxFlux *flux)
{
  FxPllStep *steps = g_new (FxPllStep, flux->count + 1);
  Loop loop = start_loop (self, flux);

  if (flux->count > 0)
    steps[0] = (FxPllStep){ count_leading_cells (self, flux->at[0]), (gint32) flux->at[0], (gint32) flux->at[0] };
  for (guint32 i = 1; i < flux->count; i++)
    {
      float error;

      steps[i].cell = steps[i - 1].cell + follow (&loop, flux->at[i] - flux->at[i - 1], &error);
      steps[i].window = (gint32) flux->at[i] - (gint32) error;
      steps[i].centre = (gint32) flux->at[i] - (gint32) loop.state.phase;
    }
  return steps;
}

double
fx_pll_get_centre (const FxPll *self, const FxPllStep *steps, guint32 n_steps, guint32 cell)
{
  guint32 low = 0, high = n_steps;

  while (low < high)
    {
      guint32 middle = low + (high - low) / 2;

      if (steps[middle].cell < cell)
        low = middle + 1;
      else
        high = middle;
    }
  if (n_steps == 0)
    return (cell + 0.5) * self->cell;
  if (low == 0 || low == n_steps)
    {
      const FxPllStep *nearest = &steps[low == 0 ? 0 : n_steps - 1];

      return nearest->centre + ((double) cell - nearest->cell) * self->cell;
    }
  return steps[low - 1].centre + (double) (steps[low].centre - steps[low - 1].centre) * (cell - steps[low - 1].cell) /
                                     (steps[low].cell - steps[low - 1].cell);
}

void
fx_pll_result_clear (FxPllResult *self)
{
  g_clear_pointer (&self->cells, fx_cells_unref);
  g_clear_pointer (&self->anchors, g_array_unref);
}
