/* Lazy revolutions. Where all revolutions of a capture read the same, the redundant ones would take most of the
 * layout's memory, and few are ever looked at. So they are dropped, or not decoded at all, and are decoded on first
 * use. */
#pragma once

#include "model/decode/fx-layout.h"

/* Takes the layout's sectors from the first revolution, and makes the others lazy without decoding them. */
void fx_layout_use_first_revolution (FxLayout *self, const FxTrack *track);
/* Makes lazy the revolutions that only repeat the best one, and fills the gaps of the others. */
void fx_layout_drop_redundant (FxLayout *self, const FxTrack *track);
/* Like fx_decoded_ensure(), but only for the cells and the clock. */
const FxDecodedRevolution *fx_decoded_ensure_cells (const FxDecodedRevolution *self);
void fx_lazy_revolution_free (FxLazyRevolution *self);
