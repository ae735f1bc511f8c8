/* A backup is a copy. A hard link would be cheaper, but would change with the file wherever that is written in place.
 */
#include "model/storage/fx-backup.h"

#include "model/storage/fx-new-file.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <unistd.h>

#define LONGEST_STEM (NAME_MAX - (int) sizeof ".4294967295.bak")

/* The time of a dump is worth keeping too. */
static void
keep_times (const char *path, const FxOldFile *old)
{
  const struct timespec times[] = { old->status.st_atim, old->status.st_mtim };

  if (old->exists)
    utimensat (AT_FDCWD, path, times, 0);
}

static int
copy_file (const FxSnapshot *files, const FxOldFile *old, char **temporary)
{
  int code = fx_new_file_write_beside (old, fx_source_get_bytes (files->files), TRUE, temporary);

  if (code == 0)
    keep_times (*temporary, old);
  return code;
}

static int
copy_member (const FxSnapshot *files, const char *name, const char *folder)
{
  g_autofree char *from = g_build_filename (g_file_peek_path (files->folder), name, NULL);
  g_autofree char *to = g_build_filename (folder, name, NULL);
  g_autoptr (GBytes) bytes = fx_source_read (files->files, name, NULL);
  g_auto (FxOldFile) old = { 0 };
  int code;

  /* A file that may not be replaced can still be copied. */
  fx_old_file_find (&old, from);
  code = fx_new_file_write (AT_FDCWD, to, bytes, &old, TRUE);
  keep_times (to, &old);
  return code;
}

static int
copy_set (const FxSnapshot *files, char **temporary)
{
  g_autofree char *folder = g_build_filename (g_file_peek_path (files->folder), FX_TEMPORARY_PREFIX "XXXXXX", NULL);
  g_auto (GStrv) names = fx_source_list (files->files, NULL);
  int code = 0;

  if (g_mkdtemp_full (folder, ACCESSPERMS) == NULL)
    return errno;
  for (char **name = names; *name != NULL && code == 0; name++)
    code = copy_member (files, *name, folder);
  fx_sync_folder (AT_FDCWD, folder);
  *temporary = g_steal_pointer (&folder);
  return code;
}

static char *
dup_path (const char *original, guint number)
{
  g_autofree char *folder = g_path_get_dirname (original);
  g_autofree char *name = g_path_get_basename (original);

  return number > 1 ? g_strdup_printf ("%s/%.*s.%u.bak", folder, LONGEST_STEM, name, number)
                    : g_strdup_printf ("%s/%.*s.bak", folder, LONGEST_STEM, name);
}

static void
remove_copy (const char *path)
{
  if (path != NULL && unlink (path) != 0)
    fx_remove_folder (AT_FDCWD, path);
}

static GFile *
publish (const char *temporary, const char *original, GError **error)
{
  g_autofree char *folder = g_path_get_dirname (original);

  for (guint number = 1;; number++)
    {
      g_autofree char *path = dup_path (original, number);
      int code = fx_new_file_publish (temporary, path);

      if (code == EEXIST)
        continue;
      fx_sync_folder (AT_FDCWD, folder);
      return fx_check_written (path, code, error) ? g_file_new_for_path (path) : NULL;
    }
}

GFile *
fx_backup_make (const FxSnapshot *files, GError **error)
{
  g_autofree char *path = g_build_filename (g_file_peek_path (files->folder), files->name, NULL);
  g_autofree char *temporary = NULL;
  g_autofree char *first = NULL;
  g_auto (FxOldFile) old = { 0 };
  gboolean is_set = files->set_format != NULL;
  GFile *backup = NULL;

  if (!is_set && !fx_check_written (path, fx_old_file_find (&old, path), error))
    return NULL;
  first = dup_path (is_set ? path : old.path, 1);
  if (fx_check_written (first, is_set ? copy_set (files, &temporary) : copy_file (files, &old, &temporary), error))
    backup = publish (temporary, is_set ? path : old.path, error);
  if (backup == NULL)
    remove_copy (temporary);
  return backup;
}

void
fx_backup_remove (GFile *backup)
{
  remove_copy (g_file_peek_path (backup));
}
