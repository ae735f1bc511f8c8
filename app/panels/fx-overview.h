/* The disk as a whole: its figures, guesses, properties and warnings. */
#pragma once

#include "app/panels/fx-panel.h"

#define FX_TYPE_OVERVIEW (fx_overview_get_type ())
G_DECLARE_FINAL_TYPE (FxOverview, fx_overview, FX, OVERVIEW, FxPanel)
