/* Writing a SuperCard Pro file. */
#pragma once

#include "model/interfaces/fx-format.h"

gboolean fx_scp_save (const FxFormat *format, FxSave *save, GError **error);
