/* Works out where detected cells lie in each revolution. */
#pragma once

#include "model/decode/recovery/fx-detector.h"
#include "model/decode/recovery/fx-repair.h"

/* Adds the segments that put @cells of @detected into @revolution. It adds none unless the revolution is aligned at
 * both ends of the cells. */
void fx_repair_place (FxRepair *self, const FxDetectedCells *detected, const FxConsensus *consensus, FxRange cells,
                      guint revolution, const FxTrack *track);
/* Shortens its segments, and those of @others, until they overlap neither each other nor a good sector of @layout. */
void fx_repair_trim (FxRepair *self, const GPtrArray *others, const FxLayout *layout);
