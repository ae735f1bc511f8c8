/* The format “RK05 Emulator”. */
#pragma once

#include "model/interfaces/fx-format.h"

extern const FxFormat fx_format_rke;
