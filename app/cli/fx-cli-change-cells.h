/* The edit command's changes to cells and flux. */
#pragma once

#include "app/cli/fx-cli-change.h"

/* The last row has no name. */
extern const FxChange fx_cell_changes[];
