/* Famicom Disk System disks that the program makes up. */
#pragma once

#include "codecs/templates/fx-template.h"

void fx_fds_add_templates (GPtrArray *list);
FxDisk *fx_fds_create_sample (const FxTemplate *self, GError **error);
