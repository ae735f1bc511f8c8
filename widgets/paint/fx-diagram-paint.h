/* A teaching figure, drawn: the rows' names at the left, and their boxes over one axis. */
#pragma once

#include "model/teach/fx-diagram.h"
#include "widgets/paint/fx-paint.h"

/* Where the parts of a diagram lie at some width. */
typedef struct
{
  const FxDiagram *diagram;
  double width;
  double zoom;   /* Wide figures are drawn larger. */
  double names;  /* The right edge of the rows' names. */
  double left;   /* Boxes show from here on. */
  double unit;   /* The width of one unit of the axis. */
  double origin; /* The x of its 0. Lower it by up to the overflow to scroll. */
  double overflow;
} FxDiagramFit;

FxDiagramFit fx_diagram_fit (const FxDiagram *diagram, double width);
double fx_diagram_fit_get_height (const FxDiagramFit *self);
FxRect fx_diagram_fit_locate (const FxDiagramFit *self, guint row, const FxBox *box);
/* It skips the rows outside the clip. */
void fx_diagram_paint (const FxDiagramFit *self, cairo_t *cr, const FxPalette *palette);
