/* The frame of the track view: the ruler, the lanes' names, and what lies across all of them. */
#pragma once

#include "widgets/paint/fx-track-scene.h"

/* The whole view, once it is arranged. */
void fx_track_scene_paint (FxTrackScene *self, cairo_t *cr);
