/* Several readings of the same bytes side by side, with those that differ marked. */
#pragma once

#include "model/drive/fx-trace.h"
#include "widgets/fx-view.h"

/* Its property is "trace". */
#define FX_TYPE_COLUMNS_VIEW (fx_columns_view_get_type ())
G_DECLARE_FINAL_TYPE (FxColumnsView, fx_columns_view, FX, COLUMNS_VIEW, FxView)

/* Shows what a drive read. Until it is given that, it shows the selected sector's revolutions. */
void fx_columns_view_set_trace (FxColumnsView *self, const FxTrace *trace);
