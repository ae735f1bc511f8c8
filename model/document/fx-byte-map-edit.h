/* Writing through a byte map, and finding what has been written since the last save. */
#pragma once

#include "model/document/fx-byte-map.h"

/* Flags the bytes that differ from those on @saved. */
void fx_byte_map_compare (FxByteMap *self, const FxDisk *saved);

/* Overwrites from @offset on, across fields. @checks has a policy for each record. With nothing to change, it gives the
 * same disk. */
FxDisk *fx_byte_map_write (const FxByteMap *self, guint32 offset, const guint8 *bytes, guint32 count,
                           const FxCheckPolicy *checks, GError **error);
