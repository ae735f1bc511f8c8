/* How each encoding is explained, and the codes of the playground. */
#pragma once

#include "model/teach/fx-guide.h"

extern const FxGuides fx_guides;

/* The look-up of a group of cells, which may be in no table. */
FxDecodeStep fx_guide_look_up (guint value, int digits, gboolean is_valid);
