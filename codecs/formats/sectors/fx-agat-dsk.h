/* The format “Agat DSK”. */
#pragma once

#include "model/interfaces/fx-format.h"

extern const FxFormat fx_format_agat_dsk;
