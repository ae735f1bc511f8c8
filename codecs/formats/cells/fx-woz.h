/* The formats “WOZ 2”, “WOZ 1” and “MOOF”. */
#pragma once

#include "model/interfaces/fx-format.h"

extern const FxFormat fx_format_woz;
extern const FxFormat fx_format_woz1;
extern const FxFormat fx_format_moof;
