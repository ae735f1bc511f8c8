/* The formats “SIMH RK05 for PDP-8” and “SIMH RK05 for PDP-11”. */
#pragma once

#include "model/interfaces/fx-format.h"

extern const FxFormat fx_format_simh_rk8e;
extern const FxFormat fx_format_simh_rk11d;
