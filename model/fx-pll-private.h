/* One step of the loop, and the same on many stretches of a revolution at once. */
#pragma once

#include "model/fx-pll.h"

/* After this many empty cells, the old phase is worth nothing. */
#define FX_LOOP_LONGEST_COAST 12
/* Scales the fourth power of the error, so that noise pulls the rate back to nominal and a signal does not. */
#define FX_LOOP_NOISE_PULL 48.0F

typedef struct
{
  float period;
  float frequency;
  float lead; /* How far the last transition lay after the middle of its cell. */
} FxLoopState;

typedef struct
{
  float nominal;
  float shortest;
  float longest;
  float phase_keep;
  float rate_gain;
} FxLoopTuning;

/* Gives the number of cells to a transition @interval after the last, which is 0 if it shares that one's cell.
 * fx-pll-lanes.c repeats this operation for operation. */
static inline guint32
fx_loop_follow (FxLoopState *loop, const FxLoopTuning *tuning, guint32 interval, float *error)
{
  float distance = (float) (gint32) interval + loop->lead;
  int cells = (int) (distance * loop->frequency + 0.5F);
  float miss = distance - (float) cells * loop->period;
  float share = miss * loop->frequency;
  float pull = (share * share) * (share * share);
  float drift = (tuning->nominal - loop->period) * (FX_LOOP_NOISE_PULL * tuning->rate_gain);

  *error = miss;
  if (G_UNLIKELY (cells < 1 || cells > FX_LOOP_LONGEST_COAST))
    {
      loop->lead = cells < 1 ? distance : 0;
      return MAX (cells, 0);
    }
  loop->frequency = 1 / loop->period;
  loop->lead = miss * tuning->phase_keep;
  loop->period = (loop->period + miss * tuning->rate_gain) + drift * pull;
  loop->period = MIN (loop->period, tuning->longest);
  loop->period = MAX (loop->period, tuning->shortest);
  return cells;
}

#define FX_LOOP_BLOCK 8
#define FX_LOOP_BLOCK_CELLS 32

/* What the loop will make of a block of FX_LOOP_BLOCK intervals, if it left the block before as that one's forecast
 * says. */
typedef struct
{
  FxLoopState after;
  float squares;   /* Of the errors. */
  guint32 cells;   /* The last lowest. */
  guint32 n_cells; /* Over FX_LOOP_BLOCK_CELLS where the block must be followed step by step. */
  guint32 padding[2];
} FxLoopForecast;

/* Forecasts for the first *@count blocks, which may be none. Free with g_free(). */
FxLoopForecast *fx_loop_forecast (FxLoopState start, const FxLoopTuning *tuning, const FxFlux *flux, guint32 *count);
