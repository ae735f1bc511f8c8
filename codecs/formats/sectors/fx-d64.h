/* The format “Commodore D64”. */
#pragma once

#include "model/interfaces/fx-format.h"

extern const FxFormat fx_format_d64;
