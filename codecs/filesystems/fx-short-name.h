/* The 8.3 names that CP/M and FAT share: eleven bytes, padded with spaces. */
#pragma once

#include "model/base/fx-base.h"

#define FX_STEM_LENGTH 8
#define FX_SUFFIX_LENGTH 3
#define FX_SHORT_NAME_LENGTH (FX_STEM_LENGTH + FX_SUFFIX_LENGTH)

/* "NAME.EXT" as raw bytes, with each of them masked by @mask. */
GString *fx_short_name_join (const guint8 *field, guint8 mask);
/* Fills @field with the nearest name in capitals, digits and @punctuation. It is TRUE if only case was lost. */
gboolean fx_short_name_split (const char *name, const char *punctuation, guint8 *field);
/* The length of @text without the spaces that pad it. */
gsize fx_padded_length (const guint8 *text, gsize length);
