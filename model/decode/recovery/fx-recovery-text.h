/* What the user is told about a recovered sector. */
#pragma once

#include "model/interfaces/fx-sector.h"

/* How a sector was recovered, in a few sentences, or NULL if the PLL read it. */
char *fx_recovery_describe (const FxRecovery *self);
/* "Recovered" or "Recovered by a guess", or NULL. */
const char *fx_recovery_get_name (const FxRecovery *self);
