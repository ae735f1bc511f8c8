/* The work that may still be spent on searching a track for its clock and on recovery. It is counted in steps of 10 to
 * 20 ns, and not timed, so that the results are the same on every machine. */
#pragma once

#include "model/base/fx-limits.h"
#include "model/surface/fx-track.h"

typedef struct
{
  gint64 left;
} FxWorkBudget;

static inline FxWorkBudget
fx_work_budget_for_track (const FxTrack *track)
{
  return (FxWorkBudget){ track->file_share > 0
                             ? MIN (FX_MAX_TRACK_SEARCH_STEPS, (gint64) track->file_share * FX_SEARCH_STEPS_PER_BYTE)
                             : FX_MAX_TRACK_SEARCH_STEPS };
}

/* Subtracts @steps, and says whether the budget covered them. */
static inline gboolean
fx_work_budget_charge (FxWorkBudget *self, gint64 steps)
{
  self->left -= steps;
  return self->left >= 0;
}
