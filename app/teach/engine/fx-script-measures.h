/* What a lesson can ask of the model about a place. */
#pragma once

#include "app/teach/engine/fx-script.h"

/* @words are the name of a measure, and a place. */
gboolean fx_script_state_measure (const FxScriptState *self, char **words, FxMeasured *result, GError **error);
