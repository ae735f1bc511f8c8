/* Where the IDs of a track's sectors say that it lies. */
#pragma once

#include "model/interfaces/fx-scheme.h"

/* The cylinder or the head, as @role asks, that more than half of the IDs in @sectors name. It is -1 if there is none.
 * IDs that fail their check do not count, and cylinders count from 0 in every scheme. */
int fx_sectors_poll_ids (const GPtrArray *sectors, FxIdRole role);
