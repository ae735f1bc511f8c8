/* Places: a track, a sector or the selection, and then words that narrow it down. */
#pragma once

#include "app/teach/engine/fx-script.h"
#include "model/interfaces/fx-sector.h"

gboolean fx_script_target_find (FxScriptTarget *self, const FxScriptState *stage, char **words, GError **error);
/* The field that it starts in, and the bytes of that field that it touches. */
const FxField *fx_script_target_get_field (const FxScriptTarget *self, FxRange *bytes);
