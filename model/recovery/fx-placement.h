/* Where the cells of a transcript lie in each revolution. */
#pragma once

#include "model/recovery/fx-repair.h"
#include "model/recovery/fx-transcript.h"

/* Adds inlays that put @cells of @transcript where the takes of @revolution have them, if those reach both ends. */
void fx_repair_place (FxRepair *self, const FxTranscript *transcript, const FxConsensus *consensus, FxRange cells,
                      guint revolution, const FxTrack *track);
/* Shortens its inlays, and those of @others, until they keep clear of each other and of what @layout reads well. */
void fx_repair_make_room (FxRepair *self, const GPtrArray *others, const FxLayout *layout);
