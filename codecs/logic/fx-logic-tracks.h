/* Follows the head through a capture, and makes a track of its longest stay at each place. */
#pragma once

#include "codecs/logic/fx-logic.h"
#include "model/interfaces/fx-format.h"

/* Works out the wiring, and fills in the disk. */
gboolean fx_logic_load (FxLogic *self, FxLoad *load, GError **error);
