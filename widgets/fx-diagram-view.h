/* A teaching figure. On a sheet, the arrow keys move a cursor over the boxes that can be chosen. */
#pragma once

#include "widgets/paint/fx-diagram-paint.h"

#include <adwaita.h>

/* Its properties are "adjustment" and "diagram". Its signal "activated" gives the target of a box that was clicked, or
 * chosen with Space or Enter. */
#define FX_TYPE_DIAGRAM_VIEW (fx_diagram_view_get_type ())
G_DECLARE_FINAL_TYPE (FxDiagramView, fx_diagram_view, FX, DIAGRAM_VIEW, GtkWidget)

/* @name is for screen readers, which are also told what the figure shows. @diagram may be NULL. */
void fx_diagram_view_show (FxDiagramView *self, const char *name, const FxDiagram *diagram);
const FxDiagram *fx_diagram_view_get_diagram (FxDiagramView *self);
/* How far it is scrolled sideways, for a scroll bar. */
GtkAdjustment *fx_diagram_view_get_adjustment (FxDiagramView *self);
