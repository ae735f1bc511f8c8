/* Holds references to a style's parts while another thread draws with it. */
#pragma once

#include "widgets/paint/fx-band.h"

/* Takes and gives back references to its volume, diff, merge and missing sectors, for use in another thread. */
void fx_band_style_hold (const FxBandStyle *self);
void fx_band_style_release (const FxBandStyle *self);
