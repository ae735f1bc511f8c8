/* The channel model: how a drive and a medium distort the cells of one encoding.
 *
 * A run is the distance from one transition to the next, in cells. A cost is a negative log-likelihood. */
#pragma once

#include "model/decode/fx-layout.h"

#define FX_LONGEST_RUN 7
/* A history is the last four runs. Each takes two bits, and is counted from the shortest run. */
#define FX_RUN_KINDS 4
#define FX_N_HISTORIES 256

/* Whether a transition lies in a data cell or a clock cell. In an encoding without clocks, all cells are data. */
typedef enum
{
  FX_PHASE_DATA,
  FX_PHASE_CLOCK,
  FX_N_PHASES
} FxPhase;

typedef struct
{
  guint min_run;                                              /* The shortest run that the encoding allows. */
  guint max_run;                                              /* The longest run that the encoding allows. */
  gboolean has_clocks;                                        /* Whether every second cell is a clock cell. */
  float cell_cost;                                            /* The information that one cell carries. */
  float run_costs[FX_N_PHASES][FX_N_HISTORIES][FX_RUN_KINDS]; /* The prior cost of each next run. */
  float mean_run;                                             /* The expected length of a run. */

  double cell;     /* The angle of one cell. */
  float tolerance; /* The fraction by which the true cell may differ from that angle. */
  /* The peak shift: how many cells late a transition comes, indexed by the run before it and the run after it. */
  float shifts[FX_LONGEST_RUN + 1][FX_LONGEST_RUN + 1];
  float variance; /* The variance of the timing error once peak shift is removed, in square cells. */
  /* The usual timing deviation divided by that of a transition between these two runs. */
  float precision_scale[FX_LONGEST_RUN + 1][FX_LONGEST_RUN + 1];
  float log_precision_scale[FX_LONGEST_RUN + 1][FX_LONGEST_RUN + 1]; /* The logarithm of each precision_scale. */
} FxChannel;

/* A channel with no peak shift and fairly heavy noise, as a first estimate. */
FxChannel fx_channel_make (const FxEncoding *encoding, double cell);
gboolean fx_channel_has_same_rules (const FxChannel *a, const FxChannel *b);
/* Lowers the cost of runs that are common in the good records of @layout, such as marks and filler. */
void fx_channel_learn_priors (FxChannel *self, const FxLayout *layout);
/* Sets a linear peak shift: a transition moves towards its longer run by @shift for each cell of difference. */
void fx_channel_set_shift (FxChannel *self, float shift);
/* The peak shift between the two shortest runs, in the unit of fx_channel_set_shift(). */
float fx_channel_get_shift (const FxChannel *self);

/* Gives @history with @run added as its newest run. */
static inline guint8
fx_channel_push_history (const FxChannel *self, guint8 history, guint run)
{
  return (guint8) (history * FX_RUN_KINDS + run - self->min_run);
}
