/* Searches cells for a pattern at all eight shifts of a byte at once. A match that starts in some byte ends within
 * SPAN bytes, and each half of each of those rules out some of the shifts. */
#pragma once

#include "model/surface/fx-cells.h"

/* Where the @count (1 to 32) cells of @pattern first start within @within, or FX_NO_CELL. */
guint32 fx_stream_find (const FxCellStream *self, FxRange within, guint32 pattern, guint count);
