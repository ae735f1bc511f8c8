/* The fast path: decides whether one revolution is enough for a track's sectors, so that the others need not be
 * decoded. Any sign of wear, of a protection or of a missed sector means that all revolutions are decoded. */
#pragma once

#include "model/decode/fx-layout.h"

/* Whether this revolution is so clean that the others could add nothing to its sectors. If so, its gaps are filled. */
gboolean fx_decoded_is_clean (FxDecodedRevolution *self);
/* Whether every other revolution of @track has the same intervals as @first throughout each record, so that it would
 * read the same. That takes a small part of the time that decoding them would. */
gboolean fx_decoded_is_repeated (const FxDecodedRevolution *first, const FxTrack *track);
