/* Finds the parts of a decoded track that need recovery, and the sectors that may have passed their check by chance. */
#pragma once

#include "model/decode/fx-layout.h"
#include "model/decode/recovery/fx-timeline.h"

/* With more jitter than this, in cells, the PLL misreads a cell now and then. */
#define FX_NOISY_JITTER 0.11

/* Whether any sector passes its checks. */
gboolean fx_layout_has_passing (const FxLayout *self);
/* Whether a sector of the layout fails its data check with the same bytes in each of several revolutions. */
gboolean fx_layout_fails_consistently (const FxLayout *self, const FxSector *sector);
/* Whether a sector of the layout may have passed its check by chance. That is so if it passes in only one of several
 * revolutions, or if it has a weak check and the signal is noisy. */
gboolean fx_layout_may_be_false_pass (const FxLayout *self, const FxSector *sector);
/* Marks as bad each possible false pass that has a weak check and enough marginal pulses to defeat that check. */
void fx_layout_reject_false_passes (FxLayout *self, const FxTrack *track);

/* The regions to recover, as a GArray of FxTimeSpan, or NULL if there are none. They are angles, and may run past the
 * index at either end. A sector that passes a strong check is included only in the first round. */
GArray *fx_layout_list_error_regions (const FxLayout *self, const FxTrack *track, gboolean is_first_round);
