/* The picture of the tracks on the discs. */
#pragma once

#include "widgets/paint/fx-band.h"
#include "widgets/paint/fx-discs.h"

/* The dense part, as an opaque image. It may run on any thread, and leaves out tracks that are not decoded yet. */
cairo_surface_t *fx_surface_render (const FxDisk *disk, const FxDiscs *discs, FxBandStyle style, int width, int height);
