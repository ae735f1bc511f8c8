/* NEC's µPD765, the controller of the IBM PC and the Amstrad CPC. */
#pragma once

#include "codecs/controllers/fx-fdc.h"

extern const FxFdcKind fx_fdc_upd765;
