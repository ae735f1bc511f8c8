/* Replacing a file that has several names, which a rename alone would part from the others. */
#pragma once

#include "model/base/fx-base.h"

/* Renames @temporary, which holds @bytes, to @path, and gives the other names of @path the same content. @path is whole
 * throughout, and the others are rewritten in place. Errors are as in fx-replace.h. */
gboolean fx_hard_links_replace (const char *path, const char *temporary, GBytes *bytes, GError **error);
