/* RK05 packs that the program makes up. */
#pragma once

#include "codecs/templates/fx-template.h"

void fx_rk05_pack_add_templates (GPtrArray *list);
FxDisk *fx_rk05_pack_create_sample (const FxTemplate *self, GError **error);
