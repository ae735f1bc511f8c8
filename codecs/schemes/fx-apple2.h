/* The schemes “Apple II 16-sector” and “Apple II 13-sector”. */
#pragma once

#include "model/interfaces/fx-scheme.h"

extern const FxScheme fx_scheme_apple2_16;
extern const FxScheme fx_scheme_apple2_13;

/* The values of 6 or 5 bits that a sector's 256 bytes become, before they are chained. Gives their number. */
guint fx_apple2_split (const FxScheme *scheme, const guint8 *data, guint8 *values);
