/* Lazy revolutions. Where all revolutions of a capture read the same, the redundant ones would take most of the
 * layout's memory, and few are ever looked at. So they are dropped, or not decoded at all, and are decoded on first
 * use. */
#pragma once

#include "model/decode/fx-layout.h"

/* Takes the layout's sectors from the first revolution, and makes the others lazy without decoding them. */
void fx_layout_use_first_revolution (FxLayout *self, const FxTrack *track);
/* Fills the gaps of the revolutions that do more than repeat the best one. */
void fx_layout_fill_gaps (FxLayout *self);
/* Makes the other revolutions lazy. */
void fx_layout_drop_redundant (FxLayout *self, const FxTrack *track);
/* Like fx_decoded_ensure(), but only for the cells and the clock. */
const FxDecodedRevolution *fx_decoded_ensure_cells (const FxDecodedRevolution *self);
void fx_lazy_revolution_free (FxLazyRevolution *self);
