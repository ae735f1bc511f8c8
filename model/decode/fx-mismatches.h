/* Where the revolutions of a track read differently. */
#pragma once

#include "model/decode/fx-layout.h"

#define FX_DISAGREEMENT_BLOCK 32

/* For each FX_DISAGREEMENT_BLOCK cells of the best revolution, the number of other revolutions that differ there. Free
 * the result with g_free(). */
guint8 *fx_layout_count_mismatches (const FxLayout *self);
