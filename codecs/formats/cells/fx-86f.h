/* The format “86Box surface”. */
#pragma once

#include "model/interfaces/fx-format.h"

extern const FxFormat fx_format_86f;
