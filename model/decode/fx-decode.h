/* Finds the clock that reads a track, and reads every revolution with it. */
#pragma once

#include "model/decode/fx-layout.h"

/* Runs the PLL over one revolution, with the same result as when the track was decoded. */
FxPllResult fx_track_run_pll (const FxTrack *self, guint revolution, const FxPll *pll);

/* Decodes on the first call, from any thread. The layout lives as long as the track; a NULL track has an empty one. */
const FxLayout *fx_track_get_layout (const FxTrack *self);
/* NULL until the track has been decoded. It never blocks. */
const FxLayout *fx_track_peek_layout (const FxTrack *self);
