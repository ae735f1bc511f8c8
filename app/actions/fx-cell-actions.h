/* The selected cells: their zones, their values and their timing. */
#pragma once

#include "app/actions/fx-request.h"

/* The last row has no name. */
extern const FxAction fx_cell_actions[];
