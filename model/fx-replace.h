/* Replacing files so that a failure, or a kill at any moment, leaves the old ones whole or the new ones.
 * Errors name the file. G_IO_ERROR_PENDING says that the new content is in force; any other, that the old is. */
#pragma once

#include "model/fx-source.h"

typedef enum
{
  FX_REPLACE_DEFAULT = 0,
  FX_REPLACE_DURABLY = 1 << 0,   /* Waits for the drive even where there is no old file to lose. */
  FX_REPLACE_NOTHING = 1 << 1,   /* Fails if the name is taken. */
  FX_REPLACE_NAME_ONLY = 1 << 2, /* Replaces a link, and not what it leads to. */
} FxReplaceFlags;

/* Links, permissions, extended attributes and, where that is allowed, the owner stay as they were. */
gboolean fx_file_replace (GFile *file, GBytes *bytes, FxReplaceFlags flags, GError **error);

/* The same in two steps, for files that are to be written only if other work succeeds. */
typedef struct FxReplacement FxReplacement;

FxReplacement *fx_replacement_new (void);
/* Removes whatever was staged and not committed. */
void fx_replacement_free (FxReplacement *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (FxReplacement, fx_replacement_free)

/* Writes @bytes beside @file, under another name. */
gboolean fx_replacement_stage (FxReplacement *self, GFile *file, GBytes *bytes, GError **error);
/* Renames all that was staged into place, one by one. */
gboolean fx_replacement_commit (FxReplacement *self, GError **error);

/* Writes all of @files into @folder and removes the names in @stale, which may be NULL, as one step. */
gboolean fx_folder_replace (GFile *folder, const FxSource *files, const char *const *stale, FxReplaceFlags flags,
                            GError **error);
/* Waits for such a step to end. If its process was killed, this finishes it or takes it back. */
gboolean fx_folder_settle (GFile *folder, GError **error);
