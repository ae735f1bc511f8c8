/* What the revolutions say together: each transition once, at its mean time, with the votes for it. */
#pragma once

#include "model/recovery/fx-take.h"

typedef struct
{
  double time;     /* In the reference revolution. */
  guint16 backers; /* A bit for each revolution that has a pulse here, */
  guint16 present; /* and for each that passed this spot. */
  guint8 votes;    /* The same, counted. */
  guint8 voters;
} FxEvent;

typedef struct
{
  GArray *takes; /* FxTake. */
  FxEvent *events;
  guint count;
  double scatter;      /* The variance of one revolution's pulse about the true time. */
  double dropout_rate; /* For each transition and revolution. Both are 0 with only one revolution. */
  double stray_rate;
  FxEffort *effort;
} FxConsensus;

/* Lines the other revolutions up with @spell of the @reference, and lets them vote. */
FxConsensus *fx_consensus_new (const FxTimeline *timeline, guint reference, FxSpell spell);
void fx_consensus_free (FxConsensus *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (FxConsensus, fx_consensus_free)

static inline gboolean
fx_event_has_majority (const FxEvent *self)
{
  return 2 * self->votes > self->voters;
}
