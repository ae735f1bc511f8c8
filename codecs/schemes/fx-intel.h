/* The scheme “Intel M2FM”. */
#pragma once

#include "model/interfaces/fx-scheme.h"

extern const FxScheme fx_scheme_intel_m2fm;
