/* Which parts of a decoded track are worth a closer look. */
#pragma once

#include "model/fx-layout.h"
#include "model/recovery/fx-timeline.h"

/* In cells. From here on, a loop misreads a cell now and then. */
#define FX_NOISY_JITTER 0.11

gboolean fx_layout_has_passing (const FxLayout *self);
/* Whether a sector of the layout fails its data check with the same bytes in each of several revolutions. */
gboolean fx_layout_fails_steadily (const FxLayout *self, const FxSector *sector);
/* Whether a sector of the layout may pass by luck: in just one revolution of several, or a weak check amid noise. */
gboolean fx_layout_may_be_lucky (const FxLayout *self, const FxSector *sector);
/* Fails those of them that have a weak check, and enough doubtful pulses to fool it. */
void fx_layout_distrust_luck (FxLayout *self, const FxTrack *track);

/* A GArray of FxSpell, in angles that may run past either index. NULL if all is well.
 * A strong check that passes is questioned only on the first look. */
GArray *fx_layout_list_suspect_spells (const FxLayout *self, const FxTrack *track, gboolean is_first_look);
