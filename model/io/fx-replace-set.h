/* Replacing a set of files: write every temporary file, keep the backup, then rename. */
#pragma once

#include "model/io/fx-snapshot.h"
#include "model/storage/fx-replace.h"

/* Makes the files of @old, which are what is on disk now, into those of @plan. With @keeps_backup, *@backup is set to a
 * copy of @old, unless that is empty. G_IO_ERROR_PENDING says that the set is half saved, and where its backup is. */
gboolean fx_set_replace (const FxSnapshot *plan, const FxSnapshot *old, FxReplaceFlags flags, gboolean keeps_backup,
                         GFile **backup, GError **error);
