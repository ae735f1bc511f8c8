/* g_file_replace() is not used: it overwrites in place when it cannot make a temporary file, or finds a hard link. */
#include "model/fx-replace.h"

#include "model/storage/fx-journal.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

typedef struct
{
  FxOldFile old;
  FxReplaceFlags flags;
  char *temporary;
  GBytes *bytes; /* In place of that, for a file with hard links. */
} Staged;

struct FxReplacement
{
  GArray *files;
};

static void
clear_staged (gpointer data)
{
  Staged *self = data;

  if (self->temporary != NULL)
    unlink (self->temporary);
  g_free (self->temporary);
  g_clear_pointer (&self->bytes, g_bytes_unref);
  fx_old_file_clear (&self->old);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Staged, clear_staged)

static gboolean
stage (Staged *self, GFile *file, GBytes *bytes, GError **error)
{
  const char *path = fx_require_path (file, error);
  g_autofree char *folder = path != NULL ? g_path_get_dirname (path) : NULL;
  gboolean sync = (self->flags & (FX_REPLACE_DURABLY | FX_REPLACE_NAME_ONLY)) != 0;

  if (path == NULL || !fx_journal_settle (folder, error))
    return FALSE;
  if (self->flags & (FX_REPLACE_NOTHING | FX_REPLACE_NAME_ONLY))
    self->old.path = g_strdup (path);
  else if (!fx_check_written (path, fx_old_file_find (&self->old, path), error))
    return FALSE;
  if (self->old.exists && self->old.status.st_nlink > 1)
    {
      self->bytes = g_bytes_ref (bytes);
      return TRUE;
    }
  /* A power cut may cost a new file, but must not cost the old one its data. */
  return fx_check_written (
      path, fx_new_file_write_beside (&self->old, bytes, sync || self->old.exists, &self->temporary), error);
}

/* A rename would part the file from its other names. */
static gboolean
commit_linked (const Staged *self, const char *folder, GError **error)
{
  g_autofree char *name = g_path_get_basename (self->old.path);
  g_autoptr (FxSource) files = fx_source_new ();

  fx_source_add (files, name, g_bytes_ref (self->bytes));
  return fx_journal_replace (folder, files, NULL, TRUE, error);
}

static gboolean
commit (Staged *self, GError **error)
{
  g_autofree char *folder = g_path_get_dirname (self->old.path);
  int code;

  if (self->bytes != NULL)
    return commit_linked (self, folder, error);
  if (self->flags & FX_REPLACE_NOTHING)
    code = fx_new_file_publish (self->temporary, self->old.path);
  else
    code = rename (self->temporary, self->old.path) == 0 ? 0 : errno;
  if (!fx_check_written (self->old.path, code, error))
    return FALSE;
  g_clear_pointer (&self->temporary, g_free);
  if (self->flags & FX_REPLACE_DURABLY)
    fx_sync_folder (AT_FDCWD, folder);
  return TRUE;
}

gboolean
fx_file_replace (GFile *file, GBytes *bytes, FxReplaceFlags flags, GError **error)
{
  g_auto (Staged) staged = { .flags = flags };

  return stage (&staged, file, bytes, error) && commit (&staged, error);
}

FxReplacement *
fx_replacement_new (void)
{
  FxReplacement *self = g_new (FxReplacement, 1);

  self->files = g_array_new (FALSE, TRUE, sizeof (Staged));
  g_array_set_clear_func (self->files, clear_staged);
  return self;
}

void
fx_replacement_free (FxReplacement *self)
{
  g_array_unref (self->files);
  g_free (self);
}

gboolean
fx_replacement_stage (FxReplacement *self, GFile *file, GBytes *bytes, GError **error)
{
  g_array_set_size (self->files, self->files->len + 1);
  return stage (&g_array_index (self->files, Staged, self->files->len - 1), file, bytes, error);
}

gboolean
fx_replacement_commit (FxReplacement *self, GError **error)
{
  for (guint i = 0; i < self->files->len; i++)
    if (!commit (&g_array_index (self->files, Staged, i), error))
      return FALSE;
  return TRUE;
}

gboolean
fx_folder_replace (GFile *folder, const FxSource *files, const char *const *stale, FxReplaceFlags flags, GError **error)
{
  g_auto (GStrv) names = fx_source_list (files, NULL);
  guint n_stale = stale != NULL ? g_strv_length ((GStrv) stale) : 0;
  const char *path = fx_require_path (folder, error);

  if (path == NULL || g_strv_length (names) + n_stale == 0)
    return path != NULL;
  if (n_stale == 0 && names[1] == NULL)
    {
      g_autoptr (GFile) file = g_file_get_child (folder, names[0]);

      return fx_file_replace (file, fx_source_get_bytes (files), flags, error);
    }
  return fx_journal_replace (path, files, stale, (flags & FX_REPLACE_DURABLY) != 0, error);
}

gboolean
fx_folder_settle (GFile *folder, GError **error)
{
  return g_file_peek_path (folder) == NULL || fx_journal_settle (g_file_peek_path (folder), error);
}
