/* The lanes that show single transitions and cells. */
#pragma once

#include "widgets/paint/fx-track-scene.h"

void fx_track_scene_paint_pulses (FxTrackScene *self, cairo_t *cr);
void fx_track_scene_paint_windows (FxTrackScene *self, cairo_t *cr);
void fx_track_scene_paint_cells (FxTrackScene *self, cairo_t *cr);
