/* One turn as containers of cells keep it: the cells, which of them are weak, and where their length changes. */
#pragma once

#include "model/decode/fx-layout.h"

typedef struct
{
  guint32 cell; /* The first cell at the new rate. */
  double ns;    /* The length of each cell until the next change. */
} FxRateChange;

typedef struct
{
  FxCells *cells;
  double cell_ns;  /* Until the first change. */
  GArray *changes; /* FxRateChange, in order. */
  GArray *weak;    /* Ranges of cells, like the next. */
  GArray *blank;   /* No magnetic surface. */
} FxCellRing;

/* Takes over @cells. */
FxCellRing *fx_cell_ring_new (FxCells *cells, double cell_ns);
/* The best reading of @track, which has flux. Its cell_ns is the mean, and only clear changes of rate are listed. */
FxCellRing *fx_cell_ring_measure (const FxTrack *track);
void fx_cell_ring_free (FxCellRing *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (FxCellRing, fx_cell_ring_free)

/* A change before the last one, or past the end, is ignored. */
void fx_cell_ring_change_rate (FxCellRing *self, guint32 cell, double ns);
/* Lengthens the ring to @count cells, in the longest gap of the @track that it was measured from. */
void fx_cell_ring_lengthen (FxCellRing *self, const FxTrack *track, guint32 count);
/* The turn lasts @duration, or as long as its cells if that is 0. */
FxTrack *fx_cell_ring_build (const FxCellRing *self, guint64 duration);
