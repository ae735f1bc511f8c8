/* The scheme “Macintosh GCR”. */
#pragma once

#include "model/interfaces/fx-scheme.h"

extern const FxScheme fx_scheme_mac;

/* Three sums take the bytes in turn, and each byte is recorded XORed with the sum that was changed last.
 * It converts @bytes in place, either way, and gives the sums. */
guint32 fx_mac_whiten (guint8 *bytes, guint count, gboolean is_reading);
