/* Replacing a file so that a failure, or a kill at any moment, leaves the old one whole or the new one.
 * Errors name the file. G_IO_ERROR_PENDING says that it has been changed even so; any other, that it has not. */
#pragma once

#include "model/base/fx-source.h"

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
FxReplacement *fx_replacement_new_with_flags (FxReplaceFlags flags);
/* Removes whatever was staged and not committed. */
void fx_replacement_free (FxReplacement *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (FxReplacement, fx_replacement_free)

/* Writes @bytes beside @file, under another name. */
gboolean fx_replacement_stage (FxReplacement *self, GFile *file, GBytes *bytes, GError **error);
/* Plans to remove @file. It fails if the file is read-only. */
gboolean fx_replacement_stage_removal (FxReplacement *self, GFile *file, GError **error);
guint fx_replacement_count_files (const FxReplacement *self);
/* Renames or removes all that was staged, one by one and in that order. It stops at the first failure. */
gboolean fx_replacement_commit (FxReplacement *self, GError **error);
/* Whether committing has changed any file. */
gboolean fx_replacement_has_begun (const FxReplacement *self);
