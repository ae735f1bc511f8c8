/* North Star's hard sectors. */
#pragma once

#include "model/fx-scheme.h"

extern const FxScheme fx_scheme_north_star_fm;
extern const FxScheme fx_scheme_north_star_mfm;
