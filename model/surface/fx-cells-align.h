/* Lines up a range of cells with another reading of the same track, and lists where the two differ. */
#pragma once

#include "model/surface/fx-cells.h"

/* Cells of the first reading, and those that the second has in their place. Either range may be empty. The second
 * reading is a circle, so its range may lie past its last cell. */
typedef struct
{
  FxRange first;
  FxRange second;
} FxCellMismatch;

/* What the alignments of one pair of readings share. */
typedef struct
{
  FxCellStream first;
  FxCellStream second;
  gint64 offset;  /* How many cells later the second reading had the range that was last aligned. */
  gint64 earlier; /* The offset before the last change of it. */
  guint searches; /* How many more times the whole of the second reading may be searched. */
} FxCellAligner;

/* Both readings must have cells. Unless @may_be_rotated, they are taken to start at about the same spot. */
void fx_cell_aligner_init (FxCellAligner *self, const FxCells *first, const FxCells *second, gboolean may_be_rotated);
/* Gives the FxCellMismatch within @cells of the first reading, in order. Its time is in proportion to the cells. */
GArray *fx_cell_aligner_compare (FxCellAligner *self, FxRange cells);

/* Whether @cells repeat a pattern of up to 32 cells, as filler does. */
gboolean fx_stream_is_periodic (const FxCellStream *self, FxRange cells);
