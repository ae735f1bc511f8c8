/* Laying every revolution down again from stretches of its own cells, and from new ones. */
#pragma once

#include "model/fx-layout.h"

typedef struct
{
  FxRange cells;  /* Of the old stream. They keep their captured timing, */
  double stretch; /* multiplied by this. */
  FxCells *fresh; /* Or, in their place, new cells at the local rate. */
} FxSegment;

/* One turn, in the cells of one revolution's stream. The other revolutions follow suit. */
typedef struct
{
  const FxTrack *track;
  guint revolution;
  FxRange frame;          /* From a spot that stays where it is, to the same spot a turn later. */
  const GArray *segments; /* FxSegment: what the frame starts with. */
  guint32 slack;          /* The old cells from here to the end of the frame follow, as far as they fit. */
  const FxCells *filler;  /* Repeated over what is then left of the turn. */
} FxRebuild;

/* Segments that overrun the turn, or fall short of it with no filler, change the number of cells in the turn.
 * Zones and the splice travel with their cells. */
FxTrack *fx_rebuild_apply (const FxRebuild *self);
