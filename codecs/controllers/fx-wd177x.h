/* Western Digital's WD177x, the controller of the Atari ST. */
#pragma once

#include "codecs/controllers/fx-fdc.h"

extern const FxFdcKind fx_fdc_wd177x;
