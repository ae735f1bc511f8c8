/* The hex editor. It only overwrites: lengths are changed by other edits. */
#pragma once

#include "widgets/fx-view.h"
#include "widgets/paint/fx-hex-paint.h"

/* Its properties are "scope", "unit-bits" (8, 12 or 16), "radix" (8 or 16, for words) and "charset". Its signal "moved"
 * says that the cursor or the bytes have changed. */
#define FX_TYPE_HEX_VIEW (fx_hex_view_get_type ())
G_DECLARE_FINAL_TYPE (FxHexView, fx_hex_view, FX, HEX_VIEW, FxView)

const FxByteMap *fx_hex_view_get_map (FxHexView *self);
/* The selected bytes of the map. */
FxRange fx_hex_view_get_range (FxHexView *self);
/* Takes the keyboard, ready for the first digit of the selected byte. */
void fx_hex_view_start_typing (FxHexView *self);
/* @offset is counted as the margin counts it. */
gboolean fx_hex_view_go_to (FxHexView *self, guint32 offset, GError **error);

void fx_hex_view_select_all (FxHexView *self);
