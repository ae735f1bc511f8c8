/* Finds the code and the cell of a track, even if no sector shows on it. */
#pragma once

#include "model/fx-layout.h"
#include "model/recovery/fx-channel.h"
#include "model/recovery/fx-timeline.h"

/* A GArray of the FxChannel that lock on the track, the best first. It is empty for noise. */
GArray *fx_probe_channels (const FxLayout *layout, const FxTrack *track, const FxTimeline *timeline);
