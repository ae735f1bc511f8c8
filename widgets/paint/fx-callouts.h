/* Outlines and call-outs on the discs, for what is missing, faulty or undecoded. */
#pragma once

#include "widgets/paint/fx-band.h"
#include "widgets/paint/fx-discs.h"

/* The call-outs stay within @bounds. */
void fx_callouts_paint (cairo_t *cr, const FxDisk *disk, const FxDiscs *discs, const FxBandStyle *style, FxRect bounds);
