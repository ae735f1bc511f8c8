/* The format “Apple II nibbles”. */
#pragma once

#include "model/interfaces/fx-format.h"

extern const FxFormat fx_format_nib;
