/* Comparing with another disk, and merging dumps. */
#pragma once

#include "app/actions/fx-request.h"

/* The last row has no name. */
extern const FxAction fx_compare_actions[];
