/* The format “Magic Shadow Archiver”. */
#pragma once

#include "model/interfaces/fx-format.h"

extern const FxFormat fx_format_msa;
