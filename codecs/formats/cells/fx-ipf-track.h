/* From the blocks of one IPF track to its cells. */
#pragma once

#include "codecs/common/fx-reader.h"
#include "model/surface/fx-track.h"

enum
{
  FX_IPF_DENSITY_NOISE = 1,
  FX_IPF_DENSITY_EVEN,
  FX_IPF_DENSITY_KEYED = 9,
  FX_IPF_LAST_DENSITY = FX_IPF_DENSITY_KEYED
};

typedef struct
{
  FxReader data; /* The descriptors of the blocks, and then their streams. */
  guint32 n_blocks;
  guint32 density;
  guint32 origin;     /* Cells from the index to the first block. */
  gboolean has_flags; /* The older CAPS encoder has no gap streams, and counts only in bytes. */
} FxIpfTrack;

/* The sum of the cells that its blocks claim. */
guint64 fx_ipf_track_count_cells (const FxIpfTrack *self);
FxTrack *fx_ipf_track_build (const FxIpfTrack *self, GError **error);
