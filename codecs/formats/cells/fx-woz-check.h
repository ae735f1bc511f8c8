/* What a WOZ or MOOF file states twice. */
#pragma once

#include "codecs/formats/cells/fx-woz-private.h"

/* Warns of each disagreement. @runs are those of fx_woz_list_runs(). */
void fx_woz_check (const FxWoz *self, const GArray *runs, FxLoad *load);
