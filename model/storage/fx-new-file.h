/* Writing a file that is to take the place of another. Whatever gives an int gives 0 or an errno. */
#pragma once

#include "model/fx-base.h"

#include <sys/stat.h>

/* The start of every name that is in use only during a save. */
#define FX_TEMPORARY_PREFIX ".fluxlens-"

/* Where a name leads, and what is there now. */
typedef struct
{
  char *path;
  gboolean exists;
  struct stat status;
} FxOldFile;

/* It follows links, even to a file that is not there yet. It fails unless that file may be replaced. */
int fx_old_file_find (FxOldFile *self, const char *path);
void fx_old_file_clear (FxOldFile *self);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (FxOldFile, fx_old_file_clear)

/* Both give the new file the owner and permissions of @old, if that exists. With @sync they wait for the drive. */
int fx_new_file_write (int folder, const char *name, GBytes *bytes, const FxOldFile *old, gboolean sync);
/* In the folder of @old, under a name that it gives in *@temporary. A failure leaves nothing. */
int fx_new_file_write_beside (const FxOldFile *old, GBytes *bytes, gboolean sync, char **temporary);
/* Renames, but gives EEXIST where it would replace. */
int fx_new_file_publish (const char *temporary, const char *path);

int fx_write_all (int fd, GBytes *bytes);
/* Waits until the names in a folder are on the drive. Not every file system can, so it never fails. */
void fx_sync_folder (int parent, const char *name);
/* The names in a folder, sorted. There are none if it cannot be read, or is a link. */
GStrv fx_list_folder (int parent, const char *name);
/* Removes a folder with the files in it. */
void fx_remove_folder (int parent, const char *name);

/* TRUE if @code is 0. Else it sets @error, naming @path. */
gboolean fx_check_written (const char *path, int code, GError **error);
/* NULL, with an error, unless @file is local. */
const char *fx_require_path (GFile *file, GError **error);
