/* Every command of the window, as rows of tables. Each is in its action map, so that D-Bus can drive it too. */
#pragma once

#include "app/actions/fx-request-data.h"

void fx_actions_install (FxWindow *window);
void fx_actions_update (FxWindow *window);
