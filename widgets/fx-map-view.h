/* The sector map, to scroll and click. */
#pragma once

#include "widgets/fx-view.h"

#define FX_TYPE_MAP_VIEW (fx_map_view_get_type ())
G_DECLARE_FINAL_TYPE (FxMapView, fx_map_view, FX, MAP_VIEW, FxView)
