/* Gaps that are filled with another pattern than their scheme's, or than the rest of the disk's. A controller cannot
 * format that, so loaders test for it. */
#pragma once

#include "model/decode/fx-layout.h"
#include "model/surface/fx-disk.h"

/* The cells of the best revolution that hold an odd filler, as a set of ranges. It may decode a few other tracks. */
GArray *fx_disk_find_odd_filler (const FxDisk *disk, FxCylHead place);
/* The angles of the odd filler at @place that the gaps of @other lack, as a set of ranges. */
GArray *fx_disk_find_unmatched_filler (const FxDisk *disk, FxCylHead place, const FxLayout *other);
