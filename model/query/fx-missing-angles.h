/* Where on its track a missing sector should lie. */
#pragma once

#include "model/query/fx-missing-pattern.h"
#include "model/query/fx-missing.h"

/* Appends to @missing those of @numbers that @track lacks and has room for. If @model is not NULL, it is a whole track
 * of the same format: only its numbers count, and it gives their order. If @needs_gap is set, a sector is missing only
 * where a gap could hold it. Otherwise it is enough that the gaps together could. */
void fx_missing_add_track (GArray *missing, FxCylHead place, const FxTrackPattern *track, const FxTrackPattern *model,
                           FxRange numbers, gboolean needs_gap);
