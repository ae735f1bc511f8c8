/* The last step of a save: look at what is there, keep a backup of it, and replace it. */
#pragma once

#include "model/io/fx-export.h"

/* The name to prepare under, for saving to @file. @opened is the image that was opened from that very file, or NULL. */
char *fx_export_dup_name (GFile *file, const FxImage *opened);

void fx_commit_clear (FxCommit *self);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (FxCommit, fx_commit_clear)

/* Unless it is forced, it fails with G_IO_ERROR_WRONG_ETAG if it finds something there that the user does not know of.
 * Other errors are as in fx-replace.h. */
gboolean fx_export_commit (const FxExport *self, FxCommit *commit, GCancellable *cancellable, GError **error);
