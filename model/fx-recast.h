/* Tracks recast for containers that hold weak bits in only one way. */
#pragma once

#include "model/fx-layout.h"

/* One revolution with the best reading of each sector. Bytes that differed between revolutions become weak zones. */
FxTrack *fx_track_flatten (const FxTrack *self);

/* No zones: what they covered differs from one revolution to the next. The result has at least
 * @min_revolutions, and at least 3 if there were zones. It is the same every time. */
FxTrack *fx_track_unfold (const FxTrack *self, guint min_revolutions);
