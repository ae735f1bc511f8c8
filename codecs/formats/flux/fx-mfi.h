/* The formats “MAME floppy image” and “MESS floppy image”. */
#pragma once

#include "model/interfaces/fx-format.h"

extern const FxFormat fx_format_mfi;
extern const FxFormat fx_format_mfi_old;
