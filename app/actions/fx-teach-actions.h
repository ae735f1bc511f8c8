/* Explain, the playground, and exporting the views as figures. */
#pragma once

#include "app/actions/fx-request.h"

/* The last row has no name. */
extern const FxAction fx_teach_actions[];
