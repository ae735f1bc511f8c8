/* Finds the encoding and the cell length of a track, even if the PLL finds no sector on it. */
#pragma once

#include "model/decode/fx-layout.h"
#include "model/decode/recovery/fx-channel.h"
#include "model/decode/recovery/fx-timeline.h"

/* A GArray of each FxChannel whose clock locks on the track, the best first. It is empty for noise. */
GArray *fx_probe_channels (const FxLayout *layout, const FxTrack *track, const FxTimeline *timeline);
