/* The formats “Famicom Disk System” and “Famicom Quick Disk”. */
#pragma once

#include "model/interfaces/fx-format.h"

extern const FxFormat fx_format_fds;
extern const FxFormat fx_format_qd;
