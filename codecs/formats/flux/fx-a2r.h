/* The format “Applesauce A2R”. */
#pragma once

#include "model/interfaces/fx-format.h"

extern const FxFormat fx_format_a2r;
