/* A Viterbi decoder: finds the likeliest cells for a series of pulses, under the run-length rules of the encoding. */
#pragma once

#include "model/decode/recovery/fx-channel.h"
#include "model/decode/recovery/fx-consensus.h"

#define FX_NO_PULSE G_MAXUINT32
#define FX_MAX_FLIPS 6

typedef struct
{
  guint32 cell; /* The cell that holds it. */
  /* The index of its voted pulse, or FX_NO_PULSE if the rules need a transition that no revolution has. */
  guint32 pulse;
  float residual;        /* The pulse's timing error in cells, multiplied by the channel's precision_scale. */
  gboolean is_violation; /* The run that ends here breaks the rules of the encoding. */
} FxTransition;

/* A point at which the decoder chose between two paths, and how sure it was. */
typedef struct
{
  float margin;                /* How much more the other path cost. */
  guint32 cell;                /* Where the two paths merge. */
  guint n_flips;               /* The number of cells in which they differ, or 0 if that is more than FX_MAX_FLIPS. */
  guint32 flips[FX_MAX_FLIPS]; /* The cells in which they differ. */
} FxSoftDecision;

/* The input of one run of the decoder. */
typedef struct
{
  const FxChannel *channel;
  const FxConsensus *consensus;
  FxRange pulses;            /* The indexes of the voted pulses to decode. */
  float phase_gain;          /* The share of each timing error that corrects the clock. */
  float single_dropout_rate; /* The rate of dropouts where only one revolution votes. At 0, none is assumed. */
  float single_stray_rate;   /* The rate of stray pulses where only one revolution votes. At 0, none is assumed. */

  /* The nominal cell angle. In the first iteration, each path tracks its own clock from this value. */
  double cell;
  /* The position of each pulse in cells, once the clock is known. NULL in the first iteration. */
  const double *positions;
  const float *variances; /* The timing variance at each pulse, once the clock is known. NULL in the first iteration. */
} FxViterbi;

typedef struct
{
  GArray *transitions; /* FxTransition, in order. */
  GArray *decisions;   /* FxSoftDecision. There are none in the first iteration. */
} FxViterbiPath;

FxViterbiPath fx_viterbi_decode (const FxViterbi *self);
void fx_viterbi_path_clear (FxViterbiPath *self);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (FxViterbiPath, fx_viterbi_path_clear)

typedef struct
{
  double cost; /* The cost for each pulse, relative to random pulses. Below 0 there is a signal. */
  double cell; /* The cell angle that was measured. */
} FxClockLock;

/* Tries cell lengths within the channel's tolerance on the pulses, and gives the best. */
FxClockLock fx_viterbi_find_lock (const FxViterbi *self);
