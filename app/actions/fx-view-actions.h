/* Moving about, and the hex editor's commands. */
#pragma once

#include "app/actions/fx-request.h"

/* The last row has no name. */
extern const FxAction fx_view_actions[];
