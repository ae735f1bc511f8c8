/* The formats “Extended DSK” and “Standard DSK”. */
#pragma once

#include "model/interfaces/fx-format.h"

extern const FxFormat fx_format_edsk;
extern const FxFormat fx_format_dsk;
