/* North Star's hard sectors. */
#pragma once

#include "model/interfaces/fx-scheme.h"

extern const FxScheme fx_scheme_north_star_fm;
extern const FxScheme fx_scheme_north_star_mfm;
