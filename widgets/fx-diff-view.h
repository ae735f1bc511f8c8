/* The selected sector beside its match on the disk that the document is compared with. */
#pragma once

#include "widgets/fx-view.h"

#define FX_TYPE_DIFF_VIEW (fx_diff_view_get_type ())
G_DECLARE_FINAL_TYPE (FxDiffView, fx_diff_view, FX, DIFF_VIEW, FxView)
