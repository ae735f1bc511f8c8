/* The header, checks and gaps of the selected sector, and its place among the others. */
#pragma once

#include "app/actions/fx-request.h"

/* The last row has no name. */
extern const FxAction fx_sector_actions[];
