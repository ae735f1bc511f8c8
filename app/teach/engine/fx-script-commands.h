/* The commands that prepare a lesson's disk and solve its tasks. They call the edits that the window calls. */
#pragma once

#include "app/teach/engine/fx-script.h"

gboolean fx_script_state_run (FxScriptState *self, const char *script, GError **error);
