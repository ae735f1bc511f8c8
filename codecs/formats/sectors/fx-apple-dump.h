/* The formats “Apple II, DOS order”, “Apple II, ProDOS order” and “Apple II, 13 sectors”. */
#pragma once

#include "model/interfaces/fx-format.h"

extern const FxFormat fx_format_do;
extern const FxFormat fx_format_po;
extern const FxFormat fx_format_d13;
