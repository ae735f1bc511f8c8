/* The format “DiskCopy 4.2”. */
#pragma once

#include "model/interfaces/fx-format.h"

extern const FxFormat fx_format_dc42;
