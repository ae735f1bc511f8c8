/* Rebuilds every revolution of a track from ranges of its own cells, and from new cells. */
#pragma once

#include "model/decode/fx-layout.h"

/* Either a range of old cells, which keep their captured timing, or some new cells. */
typedef struct
{
  FxRange cells;      /* The range in the old stream. */
  double stretch;     /* The factor by which the timing of the old cells is multiplied. */
  FxCells *new_cells; /* If this is set, these cells are written at the local rate in place of any old ones. */
} FxRebuildSegment;

/* The plan for one turn, in the cells of one revolution's stream. It is applied to the other revolutions too. */
typedef struct
{
  const FxTrack *track;
  guint revolution;       /* The revolution that the cell numbers refer to. */
  FxRange frame;          /* From a point that does not move to the same point a turn later. */
  const GArray *segments; /* The FxRebuildSegment that the frame starts with. */
  guint32 slack;          /* The old cells from here to the end of the frame follow the segments, as far as they fit. */
  const FxCells *filler;  /* Cells that are repeated over what is then left of the turn, or NULL. */
} FxRebuild;

/* Segments that overrun the turn, or fall short of it with no filler, change the number of cells in the turn.
 * Zones and the splice travel with their cells. */
FxTrack *fx_rebuild_apply (const FxRebuild *self);
