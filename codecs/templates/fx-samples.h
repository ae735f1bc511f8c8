/* Disks that the program makes up, so that there is something to look at without an image. */
#pragma once

#include "codecs/templates/fx-sample-bytes.h"
#include "codecs/templates/fx-templates.h"

/* FxTemplate. The list lasts as long as the program. */
const GPtrArray *fx_samples_list (void);
/* NULL if there is none. */
const FxTemplate *fx_samples_find (const char *id);
