/* Opening, making, saving and closing disks, and going back and forth in their history. */
#pragma once

#include "app/actions/fx-request.h"

/* The last row has no name. */
extern const FxAction fx_window_actions[];
