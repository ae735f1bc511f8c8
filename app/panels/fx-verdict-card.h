/* The verdict on the disk, which leads the sidebar. A click shows the findings. */
#pragma once

#include "app/panels/fx-panel.h"

#define FX_TYPE_VERDICT_CARD (fx_verdict_card_get_type ())
G_DECLARE_FINAL_TYPE (FxVerdictCard, fx_verdict_card, FX, VERDICT_CARD, FxPanel)
