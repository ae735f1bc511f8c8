/* Backups: NAME.bak, then NAME.2.bak and so on, beside the file. That of a set of files is a folder. */
#pragma once

#include "model/io/fx-snapshot.h"

/* A copy of @files, which are what is on disk now. It appears whole or not at all, and never replaces anything. */
GFile *fx_backup_make (const FxSnapshot *files, GError **error);
/* For a backup that the same save made, and no longer needs. */
void fx_backup_remove (GFile *backup);
