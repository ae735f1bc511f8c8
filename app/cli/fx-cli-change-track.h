/* The edit command's changes to whole tracks and to the disk. */
#pragma once

#include "app/cli/fx-cli-change.h"

/* The last row has no name. */
extern const FxChange fx_track_changes[];
