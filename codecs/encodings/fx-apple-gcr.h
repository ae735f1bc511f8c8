/* Apple's group code. Its bytes are nibbles: eight cells that start with a transition. */
#pragma once

#include "model/interfaces/fx-encoding.h"

#define FX_NIBBLE_CELLS 8
#define FX_SYNC_NIBBLE 0xff

extern const FxEncoding fx_encoding_apple_gcr;

/* The nibble for a @value of 5 or 6 @bits. */
guint8 fx_apple_gcr_encode (guint bits, guint value);
/* Turns nibbles into values of 5 or 6 @bits. Those that are not in the code become 0, and make it FALSE. */
gboolean fx_apple_gcr_decode (guint bits, guint8 *nibbles, gsize count);
