/* Reads what a PLL cannot, by looking at all revolutions together. docs/recovery.md has the method. */
#pragma once

#include "model/decode/fx-layout.h"
#include "model/decode/fx-work-budget.h"

static inline gboolean
fx_overrides_tune_pll (const FxReadOverrides *self)
{
  return self->cell_ns > 0 || self->phase_gain > 0 || self->rate_gain > 0;
}

/* Recovery is off while the PLL is tuned by hand, so that the user sees what the PLL itself reads. */
static inline gboolean
fx_overrides_allow_recovery (const FxReadOverrides *self)
{
  return !self->skips_recovery && !fx_overrides_tune_pll (self);
}

/* Adds the sectors that can be recovered to a layout whose best readings are chosen. It does nothing on a good
 * track. */
void fx_layout_recover (FxLayout *self, const FxTrack *track, FxWorkBudget budget);
