/* What the loss report, the comparison of two disks and the merging of dumps all ask of a track. */
#pragma once

#include "model/decode/fx-layout.h"
#include "model/surface/fx-disk.h"

/* What one track holds outside its sectors that another does not. Each is a set of ranges of angles. */
typedef struct
{
  GArray *recording; /* A track, or whole records, that no scheme reads. */
  GArray *gap_data;  /* Shorter undecoded stretches between sectors, and odd filler. */
} FxUnmatched;

/* Compares the track of @disk at @place with @other, which may be NULL. For the whole difference, call it both ways. */
FxUnmatched fx_disk_find_unmatched (const FxDisk *disk, FxCylHead place, const FxTrack *other);
void fx_unmatched_clear (FxUnmatched *self);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (FxUnmatched, fx_unmatched_clear)

/* Whether any stretch of the track is undecoded. */
gboolean fx_layout_has_unknown_data (const FxLayout *layout);
/* Whether @place lies between two cylinders, and holds nothing but what a head picks up from them. */
gboolean fx_disk_is_crosstalk (const FxDisk *disk, FxCylHead place);
