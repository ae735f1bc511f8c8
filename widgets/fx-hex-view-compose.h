/* Typing what takes more than one key: accented letters, and Japanese. */
#pragma once

#include "widgets/fx-hex-view.h"

/* Keys for the text column then go through the desktop's input method, unless the character set is ASCII. */
void fx_hex_view_add_input_method (FxHexView *self);
