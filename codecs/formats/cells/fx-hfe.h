/* The formats “HFE” and “HFE version 3”. */
#pragma once

#include "model/interfaces/fx-format.h"

extern const FxFormat fx_format_hfe;
extern const FxFormat fx_format_hfe3;
