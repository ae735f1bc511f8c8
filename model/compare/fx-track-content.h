/* What the loss report, the comparison of two disks and the merging of dumps all ask of a track. */
#pragma once

#include "model/decode/fx-layout.h"
#include "model/surface/fx-disk.h"

/* Whether @before hides data between its sectors that @after does not have. */
gboolean fx_layout_loses_gap_data (const FxLayout *before, const FxLayout *after);
/* For a track without sectors: whether it has a steady signal with more in it than filler. */
gboolean fx_layout_has_unknown_data (const FxLayout *layout);
/* Whether @place lies between two cylinders, and holds nothing but what a head picks up from them. */
gboolean fx_disk_is_crosstalk (const FxDisk *disk, FxCylHead place);
