/* The selected sector's ID, mark, gaps and checks. */
#pragma once

#include "app/panels/fx-panel.h"

#define FX_TYPE_INSPECTOR (fx_inspector_get_type ())
G_DECLARE_FINAL_TYPE (FxInspector, fx_inspector, FX, INSPECTOR, FxPanel)
