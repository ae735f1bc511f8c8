/* The format “PCE sector image”. */
#pragma once

#include "model/interfaces/fx-format.h"

extern const FxFormat fx_format_psi;
