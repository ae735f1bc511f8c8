/* Which channel is which line of the drive: by its name, else by what it does. */
#pragma once

#include "codecs/logic/fx-logic-private.h"
#include "codecs/logic/fx-logic.h"
#include "model/interfaces/fx-format.h"

gboolean fx_wiring_guess (FxWiring *self, FxLogic *logic, FxLoad *load, GError **error);
void fx_wiring_clear (FxWiring *self);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (FxWiring, fx_wiring_clear)
