/* The summary of a comparison, over the selected sector of both disks. */
#pragma once

#include "app/panels/fx-panel.h"

#define FX_TYPE_COMPARE_PANEL (fx_compare_panel_get_type ())
G_DECLARE_FINAL_TYPE (FxComparePanel, fx_compare_panel, FX, COMPARE_PANEL, FxPanel)
