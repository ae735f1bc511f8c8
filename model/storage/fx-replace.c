/* g_file_replace() is not used: it overwrites in place when it cannot make a temporary file, or finds a hard link. */
#include "model/storage/fx-replace.h"

#include "model/storage/fx-hard-links.h"
#include "model/storage/fx-new-file.h"

#include <errno.h>
#include <glib/gstdio.h>

typedef struct
{
  FxOldFile old;
  GBytes *bytes; /* NULL for a file that is to be removed. */
  char *temporary;
} Staged;

struct FxReplacement
{
  GArray *files;
  FxReplaceFlags flags;
  gboolean has_begun;
};

static void
clear_staged (gpointer data)
{
  Staged *self = data;

  if (self->temporary != NULL)
    g_unlink (self->temporary);
  g_free (self->temporary);
  g_clear_pointer (&self->bytes, g_bytes_unref);
  fx_old_file_clear (&self->old);
}

FxReplacement *
fx_replacement_new_with_flags (FxReplaceFlags flags)
{
  FxReplacement *self = g_new0 (FxReplacement, 1);

  self->files = g_array_new (FALSE, TRUE, sizeof (Staged));
  g_array_set_clear_func (self->files, clear_staged);
  self->flags = flags;
  return self;
}

FxReplacement *
fx_replacement_new (void)
{
  return fx_replacement_new_with_flags (FX_REPLACE_DEFAULT);
}

void
fx_replacement_free (FxReplacement *self)
{
  g_return_if_fail (self != NULL);

  g_array_unref (self->files);
  g_free (self);
}

static gboolean
write_temporary (Staged *self, const char *path, FxReplaceFlags flags, GError **error)
{
  gboolean must_sync;

  if (flags & (FX_REPLACE_NOTHING | FX_REPLACE_NAME_ONLY))
    self->old.path = g_strdup (path);
  else if (!fx_old_file_find (&self->old, path, error))
    return FALSE;
  /* A power cut may cost a new file, but must not cost the old one its data. */
  must_sync = self->old.exists || (flags & (FX_REPLACE_DURABLY | FX_REPLACE_NAME_ONLY));
  self->temporary = fx_path_dup_temporary (self->old.path);
  return fx_new_file_write (self->temporary, self->bytes, self->old.exists ? self->old.path : NULL,
                            must_sync ? FX_NEW_FILE_SYNC : FX_NEW_FILE_DEFAULT, error);
}

gboolean
fx_replacement_stage (FxReplacement *self, GFile *file, GBytes *bytes, GError **error)
{
  Staged staged = { 0 };
  const char *path;

  g_return_val_if_fail (self != NULL && G_IS_FILE (file) && bytes != NULL, FALSE);

  path = fx_require_path (file, error);
  if (path == NULL)
    return FALSE;
  staged.bytes = g_bytes_ref (bytes);
  if (!write_temporary (&staged, path, self->flags, error))
    {
      clear_staged (&staged);
      return fx_fail_to_write (path, error);
    }
  g_array_append_val (self->files, staged);
  return TRUE;
}

gboolean
fx_replacement_stage_removal (FxReplacement *self, GFile *file, GError **error)
{
  g_auto (FxOldFile) target = { 0 };
  Staged staged = { 0 };
  const char *path;

  g_return_val_if_fail (self != NULL && G_IS_FILE (file), FALSE);

  path = fx_require_path (file, error);
  if (path == NULL)
    return FALSE;
  if (!fx_old_file_find (&target, path, error))
    return fx_fail_to_write (path, error);
  staged.old.path = g_strdup (path);
  g_array_append_val (self->files, staged);
  return TRUE;
}

static gboolean
put_in_place (const Staged *self, FxReplaceFlags flags, GError **error)
{
  const char *path = self->old.path;
  gboolean is_done;

  if (self->old.has_hard_links)
    return fx_hard_links_replace (path, self->temporary, self->bytes, error);
  if (self->bytes == NULL)
    is_done = g_unlink (path) == 0 || errno == ENOENT || fx_fail_with_errno (errno, error);
  else if (flags & FX_REPLACE_NOTHING)
    is_done = fx_path_rename_new (self->temporary, path, error);
  else
    is_done = g_rename (self->temporary, path) == 0 || fx_fail_with_errno (errno, error);
  return is_done || fx_fail_to_write (path, error);
}

static void
sync_folders (const FxReplacement *self)
{
  g_autoptr (GHashTable) synced = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);

  for (guint i = 0; i < self->files->len; i++)
    {
      char *folder = g_path_get_dirname (g_array_index (self->files, Staged, i).old.path);

      if (g_hash_table_add (synced, folder))
        fx_path_sync (folder, NULL);
    }
}

gboolean
fx_replacement_commit (FxReplacement *self, GError **error)
{
  g_return_val_if_fail (self != NULL, FALSE);

  for (guint i = 0; i < self->files->len; i++)
    {
      Staged *staged = &g_array_index (self->files, Staged, i);
      GError *cause = NULL;

      if (!put_in_place (staged, self->flags, &cause))
        {
          self->has_begun |= g_error_matches (cause, G_IO_ERROR, G_IO_ERROR_PENDING);
          g_propagate_error (error, cause);
          return FALSE;
        }
      self->has_begun = TRUE;
      g_clear_pointer (&staged->temporary, g_free);
    }
  if (self->flags & FX_REPLACE_DURABLY)
    sync_folders (self);
  return TRUE;
}

guint
fx_replacement_count_files (const FxReplacement *self)
{
  g_return_val_if_fail (self != NULL, 0);

  return self->files->len;
}

gboolean
fx_replacement_has_begun (const FxReplacement *self)
{
  g_return_val_if_fail (self != NULL, FALSE);

  return self->has_begun;
}

gboolean
fx_file_replace (GFile *file, GBytes *bytes, FxReplaceFlags flags, GError **error)
{
  g_autoptr (FxReplacement) self = fx_replacement_new_with_flags (flags);

  g_return_val_if_fail (G_IS_FILE (file) && bytes != NULL, FALSE);

  return fx_replacement_stage (self, file, bytes, error) && fx_replacement_commit (self, error);
}
