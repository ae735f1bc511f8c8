/* Divides a track into what a scheme has read, what is recorded but not read, and what is blank. */
#pragma once

#include "model/decode/fx-layout.h"

typedef enum
{
  FX_STRETCH_DECODED,   /* Sectors, and the filler and splices between them. */
  FX_STRETCH_UNDECODED, /* A recording that no scheme reads: an unknown format, a key, or data in a gap. */
  FX_STRETCH_BLANK,     /* Noise with no structure, no flux, or the one word with which an image pads a track. */
} FxStretchKind;

typedef struct
{
  FxStretchKind kind;
  FxRange cells; /* Of the best revolution. */
} FxStretch;

/* FxStretch, in order. They cover the best revolution, and an empty track has none. */
static inline const GArray *
fx_layout_get_stretches (const FxLayout *self)
{
  return self->stretches;
}
/* The total number of cells in stretches of @kind. */
guint32 fx_layout_count_stretch_cells (const FxLayout *self, FxStretchKind kind);
/* The stretches of @kind, as a set of ranges of cells. */
GArray *fx_layout_list_stretch_cells (const FxLayout *self, FxStretchKind kind);
/* The cells of the best revolution that lie in the zones of @track, as a set of ranges. */
GArray *fx_decoded_list_zone_cells (const FxDecodedRevolution *self, const FxTrack *track);

/* Only the decoder calls this, once the gaps of the best revolution are filled. */
void fx_layout_find_stretches (FxLayout *self, const FxTrack *track);
