/* Two double densities for 8-inch disks that came before IBM's. Their IDs have the four parts of an IBM ID. */
#pragma once

#include "model/interfaces/fx-scheme.h"

extern const FxScheme fx_scheme_intel_m2fm;
extern const FxScheme fx_scheme_rx02;
