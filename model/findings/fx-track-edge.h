/* A capture in half or quarter steps shows each track several times, and badly at its edges. */
#pragma once

#include "model/decode/fx-layout.h"
#include "model/surface/fx-disk.h"

/* Whether the track at @place, which must be formatted, is only the edge of one that lies less than a cylinder away. */
gboolean fx_disk_is_track_edge (const FxDisk *disk, FxCylHead place);
/* How many sectors of @layout have an ID that @other has too. */
guint fx_layout_count_shared_ids (const FxLayout *layout, const FxLayout *other);
