/* What changes bytes in the hex view, and the clipboard. */
#pragma once

#include "widgets/fx-hex-view.h"

/* Returns FALSE if the cursor's column takes no such character. */
gboolean fx_hex_view_type_character (FxHexView *self, gunichar character);

/* These use hex digits or text, whichever column the cursor is in. */
void fx_hex_view_copy (FxHexView *self);
void fx_hex_view_paste (FxHexView *self);
/* Repeats @pattern over the selection. */
gboolean fx_hex_view_fill (FxHexView *self, GBytes *pattern, GError **error);
