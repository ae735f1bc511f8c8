/* How each scheme's checks and marks are explained. */
#pragma once

#include "model/teach/fx-guide.h"

extern const FxSchemeGuide fx_scheme_guides[];

guint32 fx_guide_run_xor (const guint8 *inputs, guint count);
FxLabel fx_guide_work_xor (const guint8 *inputs, guint index, guint32 before);
