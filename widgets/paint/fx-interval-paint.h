/* The intervals between transitions: along the track as a scatter, and all together as a histogram. */
#pragma once

#include "widgets/paint/fx-track-scene.h"

void fx_track_scene_paint_intervals (FxTrackScene *self, cairo_t *cr);
void fx_track_scene_paint_histogram (FxTrackScene *self, cairo_t *cr);
