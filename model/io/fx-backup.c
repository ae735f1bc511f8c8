/* A backup is a copy. A hard link would be cheaper, but would change whenever the file is written in place. */
#include "model/io/fx-backup.h"

#include "model/storage/fx-folder.h"
#include "model/storage/fx-new-file.h"

/* Most file systems allow a name 255 bytes. */
#define MAX_STEM_LENGTH (255 - (int) sizeof ".4294967295.bak")

/* The time of a dump is worth keeping too. */
static gboolean
copy_file (const FxSnapshot *files, const char *name, const char *path, GError **error)
{
  g_autofree char *original = g_build_filename (g_file_peek_path (files->folder), name, NULL);
  g_autoptr (GBytes) bytes = fx_source_read (files->files, name, NULL);

  return fx_new_file_write (path, bytes, original, FX_NEW_FILE_SYNC | FX_NEW_FILE_KEEP_TIMES, error);
}

static gboolean
copy_set (const FxSnapshot *files, const char *path, GError **error)
{
  g_autoptr (GFile) folder = g_file_new_for_path (path);
  g_auto (GStrv) names = fx_source_list (files->files, NULL);

  if (!g_file_make_directory (folder, NULL, error))
    return FALSE;
  for (char **name = names; *name != NULL; name++)
    {
      g_autofree char *copy = g_build_filename (path, *name, NULL);

      if (!copy_file (files, *name, copy, error))
        return FALSE;
    }
  fx_path_sync (path, NULL);
  return TRUE;
}

static char *
dup_backup_path (const char *original, guint number)
{
  g_autofree char *folder = g_path_get_dirname (original);
  g_autofree char *stem = g_path_get_basename (original);
  g_autofree char *name = number > 1 ? g_strdup_printf ("%.*s.%u.bak", MAX_STEM_LENGTH, stem, number)
                                     : g_strdup_printf ("%.*s.bak", MAX_STEM_LENGTH, stem);

  return g_build_filename (folder, name, NULL);
}

static char *
dup_unused_path (const char *original)
{
  for (guint number = 1;; number++)
    {
      g_autofree char *path = dup_backup_path (original, number);

      if (!g_file_test (path, G_FILE_TEST_EXISTS | G_FILE_TEST_IS_SYMLINK))
        return g_steal_pointer (&path);
    }
}

static GFile *
make_beside (const FxSnapshot *files, const char *original, GError **error)
{
  g_autofree char *folder = g_path_get_dirname (original);
  g_autofree char *temporary = fx_path_dup_temporary (original);
  gboolean is_copied =
      files->set_format != NULL ? copy_set (files, temporary, error) : copy_file (files, files->name, temporary, error);
  g_autofree char *path = dup_unused_path (original);

  if (!is_copied || !fx_path_rename_new (temporary, path, error))
    {
      fx_folder_remove (temporary);
      fx_fail_to_write (path, error);
      return NULL;
    }
  fx_path_sync (folder, NULL);
  return g_file_new_for_path (path);
}

GFile *
fx_backup_make (const FxSnapshot *files, GError **error)
{
  g_autofree char *path = NULL;
  g_auto (FxOldFile) old = { 0 };

  g_return_val_if_fail (files != NULL && !fx_snapshot_is_empty (files), NULL);

  path = g_build_filename (g_file_peek_path (files->folder), files->name, NULL);
  if (files->set_format != NULL)
    return make_beside (files, path, error);
  if (fx_old_file_find (&old, path, error))
    return make_beside (files, old.path, error);
  fx_fail_to_write (path, error);
  return NULL;
}

void
fx_backup_remove (GFile *backup)
{
  g_autofree char *hidden = NULL;
  const char *path;

  g_return_if_fail (G_IS_FILE (backup));

  /* Half a folder must not pass for a backup. A full disk may refuse the new name. */
  path = g_file_peek_path (backup);
  hidden = fx_path_dup_temporary (path);
  fx_folder_remove (fx_path_rename_new (path, hidden, NULL) ? hidden : path);
}
