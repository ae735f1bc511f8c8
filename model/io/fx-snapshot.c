/* Content is compared, not times: a file that was only touched has not changed, and one whose time was put back has. */
#include "model/io/fx-snapshot.h"

FxSnapshot *
fx_snapshot_new (GFile *folder, const char *name, const FxFormat *set_format)
{
  FxSnapshot *self;

  g_return_val_if_fail (G_IS_FILE (folder) && name != NULL, NULL);

  self = g_atomic_rc_box_new0 (FxSnapshot);
  self->folder = g_object_ref (folder);
  self->name = g_strdup (name);
  self->set_format = set_format;
  self->files = fx_source_new ();
  return self;
}

FxSnapshot *
fx_snapshot_ref (const FxSnapshot *self)
{
  g_return_val_if_fail (self != NULL, NULL);

  return g_atomic_rc_box_acquire ((FxSnapshot *) self);
}

static void
clear_snapshot (gpointer data)
{
  FxSnapshot *self = data;

  g_object_unref (self->folder);
  g_free (self->name);
  fx_source_unref (self->files);
}

void
fx_snapshot_unref (FxSnapshot *self)
{
  g_return_if_fail (self != NULL);

  g_atomic_rc_box_release_full (self, clear_snapshot);
}

static gboolean
add_file (FxSnapshot *self, const FxSource *source, const char *name, GError **error)
{
  g_autoptr (GError) cause = NULL;
  GBytes *bytes = fx_source_read (source, name, &cause);

  if (bytes != NULL)
    fx_source_add (self->files, name, bytes);
  else if (g_error_matches (cause, FX_ERROR, FX_ERROR_NO_MEMORY))
    {
      g_propagate_error (error, g_steal_pointer (&cause));
      return FALSE;
    }
  else
    self->is_incomplete = TRUE;
  return TRUE;
}

gboolean
fx_snapshot_fill (FxSnapshot *self, const FxSource *source, GError **error)
{
  g_auto (GStrv) names = NULL;

  g_return_val_if_fail (self != NULL && source != NULL, FALSE);

  if (!add_file (self, source, self->name, error))
    return FALSE;
  if (self->set_format == NULL)
    return TRUE;
  names = fx_source_list (source, NULL);
  self->is_incomplete |= names == NULL;
  for (char **name = names; name != NULL && *name != NULL; name++)
    if (!g_str_equal (*name, self->name) && self->set_format->is_same_set (self->set_format, self->name, *name) &&
        !add_file (self, source, *name, error))
      return FALSE;
  return TRUE;
}

FxSnapshot *
fx_snapshot_take_again (const FxSnapshot *self, GError **error)
{
  g_autoptr (FxSnapshot) now = NULL;
  g_autoptr (FxSource) source = NULL;

  g_return_val_if_fail (self != NULL, NULL);

  now = fx_snapshot_new (self->folder, self->name, self->set_format);
  if (g_file_query_file_type (self->folder, G_FILE_QUERY_INFO_NONE, NULL) == G_FILE_TYPE_DIRECTORY)
    source = fx_source_new_for_file (self->folder, NULL, NULL);
  return source == NULL || fx_snapshot_fill (now, source, error) ? g_steal_pointer (&now) : NULL;
}

gboolean
fx_snapshot_is_empty (const FxSnapshot *self)
{
  g_return_val_if_fail (self != NULL, TRUE);

  return fx_source_get_name (self->files) == NULL;
}

gboolean
fx_snapshot_has_same_files (const FxSnapshot *self, const FxSnapshot *other)
{
  g_auto (GStrv) names = NULL;
  g_auto (GStrv) other_names = NULL;
  gboolean is_same;

  g_return_val_if_fail (self != NULL && other != NULL, FALSE);

  names = fx_source_list (self->files, NULL);
  other_names = fx_source_list (other->files, NULL);
  is_same = g_strv_equal ((const char *const *) names, (const char *const *) other_names);
  for (char **name = names; is_same && *name != NULL; name++)
    {
      g_autoptr (GBytes) bytes = fx_source_read (self->files, *name, NULL);
      g_autoptr (GBytes) other_bytes = fx_source_read (other->files, *name, NULL);

      is_same = g_bytes_equal (bytes, other_bytes);
    }
  return is_same;
}

gboolean
fx_snapshot_has_same_place (const FxSnapshot *self, const FxSnapshot *other)
{
  g_autoptr (GFile) file = NULL;
  g_autoptr (GFile) other_file = NULL;

  g_return_val_if_fail (self != NULL, FALSE);

  file = g_file_get_child (self->folder, self->name);
  other_file = other != NULL ? g_file_get_child (other->folder, other->name) : NULL;
  if (other == NULL)
    return FALSE;
  if (other->set_format != NULL && other->set_format->is_same_set (other->set_format, other->name, self->name) &&
      fx_file_is_same (self->folder, other->folder))
    return TRUE;
  return fx_file_is_same (file, other_file);
}

GFile *
fx_file_dup_folder (GFile *file)
{
  gboolean is_folder;

  g_return_val_if_fail (G_IS_FILE (file), NULL);

  is_folder = g_file_query_file_type (file, G_FILE_QUERY_INFO_NONE, NULL) == G_FILE_TYPE_DIRECTORY;
  return is_folder || !g_file_has_parent (file, NULL) ? g_object_ref (file) : g_file_get_parent (file);
}

/* NULL if there is no such file. */
static char *
dup_file_id (GFile *file)
{
  g_autoptr (GFileInfo) info = g_file_query_info (file, G_FILE_ATTRIBUTE_ID_FILE, G_FILE_QUERY_INFO_NONE, NULL, NULL);

  return info != NULL ? g_strdup (g_file_info_get_attribute_string (info, G_FILE_ATTRIBUTE_ID_FILE)) : NULL;
}

gboolean
fx_file_is_same (GFile *a, GFile *b)
{
  g_autofree char *first = NULL;
  g_autofree char *second = NULL;

  g_return_val_if_fail (G_IS_FILE (a) && G_IS_FILE (b), FALSE);

  if (g_file_equal (a, b))
    return TRUE;
  if (!g_file_is_native (a) || !g_file_is_native (b))
    return FALSE;
  first = dup_file_id (a);
  second = dup_file_id (b);
  return first != NULL && g_strcmp0 (first, second) == 0;
}
