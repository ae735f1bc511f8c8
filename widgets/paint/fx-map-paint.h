/* The sector map: a row for each track, with its sectors where they lie, and a column for each side. */
#pragma once

#include "model/query/fx-selection.h"
#include "widgets/paint/fx-band.h"

#define FX_MAP_ROW_HEIGHT 20
#define FX_MAP_HEADER_HEIGHT 24

typedef struct
{
  const FxDisk *disk;
  guint pitch;
  guint rows;
  guint columns;
  double width;
} FxMap;

FxMap fx_map_fit (const FxDisk *disk, double width);
double fx_map_get_height (const FxMap *self);
/* Positions are measured from the top of the whole map. */
FxRect fx_map_get_row (const FxMap *self, FxCylHead place);
gboolean fx_map_hit (const FxMap *self, double x, double y, FxCylHead *place, guint32 *angle);
/* Draws the rows from @top down to @top + @height, with the header over the first. @selection may be NULL. */
void fx_map_paint (const FxMap *self, cairo_t *cr, const FxBandStyle *style, double top, double height,
                   const FxSelection *selection);
