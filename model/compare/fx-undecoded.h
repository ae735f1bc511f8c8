/* Compares the undecoded stretches of two tracks cell by cell, allowing for rotation, splices and read noise. */
#pragma once

#include "model/surface/fx-track.h"

/* The angles of the undecoded stretches of @track that @other lacks or holds otherwise, as a set of ranges. Either
 * track may be NULL. For the whole difference, call it both ways round. */
GArray *fx_track_find_unmatched (const FxTrack *track, const FxTrack *other);
