/* The key to a colouring. */
#pragma once

#include "model/surface/fx-disk.h"
#include "widgets/paint/fx-band.h"

/* Draws it centred in @width, from the top, and gives its height. The structure key lists only what @disk has. */
double fx_legend_paint (cairo_t *cr, const FxBandStyle *style, const FxDisk *disk, double width);
/* The same in words. */
char *fx_legend_describe (const FxBandStyle *style, const FxDisk *disk);
