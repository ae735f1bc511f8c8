/* Writing a file that is to take the place of another. Errors give only the cause: fx_fail_to_write() adds the name. */
#pragma once

#include "model/base/fx-base.h"

/* The folder through which Fluxlens 0.1.0 saved. fx-old-journal.h describes it. */
#define FX_OLD_JOURNAL ".fluxlens-saving"

/* The file that a save to some name would replace. */
typedef struct
{
  char *path;
  gboolean exists;
  gboolean has_hard_links;
} FxOldFile;

/* Follows links, even to a file that is not there yet. It fails unless that file may be replaced. */
gboolean fx_old_file_find (FxOldFile *self, const char *path, GError **error);
void fx_old_file_clear (FxOldFile *self);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (FxOldFile, fx_old_file_clear)

typedef enum
{
  FX_NEW_FILE_DEFAULT = 0,
  FX_NEW_FILE_SYNC = 1 << 0,       /* Waits for the drive. */
  FX_NEW_FILE_KEEP_TIMES = 1 << 1, /* Takes the times of the model too. */
} FxNewFileFlags;

/* Creates @path with the owner, permissions and extended attributes of the file @model, which may be NULL.
 * A failure leaves no file. */
gboolean fx_new_file_write (const char *path, GBytes *bytes, const char *model, FxNewFileFlags flags, GError **error);

/* An unused, hidden name in the folder of @path. */
char *fx_path_dup_temporary (const char *path);
/* Whether @path is a link that an interrupted save left into FX_OLD_JOURNAL. It may dangle. */
gboolean fx_path_is_journal_link (const char *path);
/* Renames, but fails with G_IO_ERROR_EXISTS if @to is taken. */
gboolean fx_path_rename_new (const char *from, const char *to, GError **error);
/* Waits until a file or folder is on the drive. Not every file system can do that for a folder. */
gboolean fx_path_sync (const char *path, GError **error);

/* Sets @error from the errno @code, and returns FALSE. */
gboolean fx_fail_with_errno (int code, GError **error);
/* Rewords the *@error of a failed call to say that @path could not be written, and returns FALSE. */
gboolean fx_fail_to_write (const char *path, GError **error);
/* NULL, with an error, unless @file is local. */
const char *fx_require_path (GFile *file, GError **error);
