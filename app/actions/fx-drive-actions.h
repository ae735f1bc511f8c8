/* The commands of the simulated drive. */
#pragma once

#include "app/actions/fx-request.h"

/* The last row has no name. */
extern const FxAction fx_drive_actions[];
