/* Disks that the program makes up, so that there is something to look at without an image. */
#pragma once

#include "codecs/fx-templates.h"
#include "model/fx-image.h"

/* FxTemplate. The list lasts as long as the program. */
const GPtrArray *fx_samples_list (void);
/* NULL if there is none. */
const FxTemplate *fx_samples_find (const char *id);

/* The disk of any template, as if it had been opened in its usual format. */
FxImage *fx_template_create_image (const FxTemplate *self, GError **error);
/* The same with one of @values for each of its parameters, in place of the defaults. */
FxImage *fx_template_create_image_with (const FxTemplate *self, const guint32 *values, GError **error);

/* Bytes with the look of a real disk's: text, code, tables and unused space, by turns. */
void fx_samples_fill (guint8 *bytes, gsize count, guint32 position);
