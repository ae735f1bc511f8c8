/* Majority voting over the revolutions. Each transition is listed once, at its mean time, with its votes. */
#pragma once

#include "model/decode/recovery/fx-revolution-align.h"

typedef struct
{
  double time;          /* The mean time, on the reference revolution's time axis. */
  guint16 seen_mask;    /* A bit for each revolution that has a pulse here. */
  guint16 covered_mask; /* A bit for each revolution that is aligned here, with or without a pulse. */
  guint8 votes;         /* The number of revolutions that have a pulse here. */
  guint8 voters;        /* The number of revolutions that are aligned here. */
} FxVotedPulse;

typedef struct
{
  GArray *passes;         /* The FxAlignedPass that voted. The first is the reference revolution. */
  FxVotedPulse *pulses;   /* The voted pulses, in order of time. */
  guint count;            /* The number of voted pulses. */
  double jitter_variance; /* The variance of one revolution's pulse about the mean time. */
  double dropout_rate;    /* How often a revolution misses a real pulse. It is 0 with only one revolution. */
  double stray_rate;      /* How often a revolution has a spurious pulse. It is 0 with only one revolution. */
  FxWorkBudget *budget;   /* The track's work budget, which is borrowed. */
} FxConsensus;

/* Aligns the other revolutions with @span of the @reference revolution, and counts their votes. */
FxConsensus *fx_consensus_new (const FxTimeline *timeline, guint reference, FxTimeSpan span);
void fx_consensus_free (FxConsensus *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (FxConsensus, fx_consensus_free)

static inline gboolean
fx_voted_pulse_has_majority (const FxVotedPulse *self)
{
  return 2 * self->votes > self->voters;
}
