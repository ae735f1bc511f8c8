/* The format “D88”. */
#pragma once

#include "model/interfaces/fx-format.h"

extern const FxFormat fx_format_d88;
