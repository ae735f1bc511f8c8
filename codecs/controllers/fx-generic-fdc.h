/* A controller that reads any scheme, and has no status bytes. It suits every track, so it comes last. */
#pragma once

#include "codecs/controllers/fx-fdc.h"

extern const FxFdcKind fx_fdc_generic;
