/* A track that a loader lays down cell by cell, with stretches that are weak or have a speed of their own. */
#pragma once

#include "model/surface/fx-track.h"

/* Widths count thousandths of an ordinary cell. */
#define FX_USUAL_CELL_WIDTH 1000

typedef struct
{
  FxCells *cells;
  GArray *weak;    /* Ranges of cells, which may run on past the last. */
  guint32 *widths; /* NULL while the cells are even. */
  guint32 origin;  /* How many cells after the index the first one lies. */
  guint32 splice;  /* A cell. */
} FxCellBuilder;

FxCellBuilder *fx_cell_builder_new (void);
void fx_cell_builder_free (FxCellBuilder *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (FxCellBuilder, fx_cell_builder_free)

/* No cells may be added after this. */
void fx_cell_builder_set_width (FxCellBuilder *self, FxRange cells, guint32 width);
/* One revolution, which the cells fill. With no cells, the track is unformatted. */
FxTrack *fx_cell_builder_finish (const FxCellBuilder *self, guint64 duration);
