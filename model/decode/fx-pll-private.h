/* One step of the PLL, and a speculative version that runs on many parts of a revolution at once. */
#pragma once

#include "model/decode/fx-pll.h"

/* After more empty cells than this, the old phase is no longer valid and is reset. */
#define FX_LOOP_MAX_EMPTY_CELLS 12
/* Scales the fourth power of the error, so that noise pulls the rate back to nominal and a signal does not. */
#define FX_LOOP_NOISE_PULL 48.0F

typedef struct
{
  float period;    /* The current angle of one cell. */
  float frequency; /* The reciprocal of the period, one step behind. */
  float phase;     /* How far the last transition lay after the middle of its cell. */
} FxLoopState;

typedef struct
{
  float nominal;    /* The nominal period. */
  float shortest;   /* The lower limit of the period. */
  float longest;    /* The upper limit of the period. */
  float phase_keep; /* 1 minus the phase gain. */
  float rate_gain;  /* The frequency gain. */
} FxLoopTuning;

/* Gives the number of cells to a transition @interval after the last, which is 0 if it shares that one's cell.
 * fx-pll-lanes.c repeats this operation for operation. */
static inline guint32
fx_loop_follow (FxLoopState *loop, const FxLoopTuning *tuning, guint32 interval, float *error)
{
  float distance = (float) (gint32) interval + loop->phase;
  int cells = (int) (distance * loop->frequency + 0.5F);
  float phase_error = distance - (float) cells * loop->period;
  float share = phase_error * loop->frequency;
  float pull = (share * share) * (share * share);
  float drift = (tuning->nominal - loop->period) * (FX_LOOP_NOISE_PULL * tuning->rate_gain);

  *error = phase_error;
  if (G_UNLIKELY (cells < 1 || cells > FX_LOOP_MAX_EMPTY_CELLS))
    {
      loop->phase = cells < 1 ? distance : 0;
      return MAX (cells, 0);
    }
  loop->frequency = 1 / loop->period;
  loop->phase = phase_error * tuning->phase_keep;
  loop->period = (loop->period + phase_error * tuning->rate_gain) + drift * pull;
  loop->period = MIN (loop->period, tuning->longest);
  loop->period = MAX (loop->period, tuning->shortest);
  return cells;
}

#define FX_LOOP_BLOCK 8
#define FX_LOOP_BLOCK_CELLS 32
