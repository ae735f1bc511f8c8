/* The format “SuperCard Pro”. */
#pragma once

#include "model/interfaces/fx-format.h"

extern const FxFormat fx_format_scp;
