#include "model/base/fx-source.h"

#include "model/base/fx-file-read.h"
#include "model/base/fx-text.h"

#include <stdlib.h>
#include <string.h>

struct FxSource
{
  GFile *folder;     /* NULL for a set in memory. */
  GHashTable *files; /* The GBytes of a set in memory, by name. */
  char *name;
  GBytes *bytes;
};

FxSource *
fx_source_new (void)
{
  FxSource *self = g_atomic_rc_box_new0 (FxSource);

  self->files = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, (GDestroyNotify) g_bytes_unref);
  return self;
}

/* The system's reason alone: GIO's own message repeats the path, which the caller will add. */
static void
simplify_error (GError **error)
{
  const char *reason = error != NULL && *error != NULL ? strrchr ((*error)->message, ':') : NULL;

  if (reason != NULL && reason[1] == ' ')
    memmove ((*error)->message, reason + 2, strlen (reason + 2) + 1);
}

static GBytes *
read_file (GFile *file, GCancellable *cancellable, GError **error)
{
  GBytes *bytes = fx_file_read (file, cancellable, error);

  if (bytes == NULL && error != NULL && (*error)->domain != FX_ERROR)
    simplify_error (error);
  return bytes;
}

FxSource *
fx_source_new_for_file (GFile *file, GCancellable *cancellable, GError **error)
{
  g_autoptr (FxSource) self = g_atomic_rc_box_new0 (FxSource);

  g_return_val_if_fail (G_IS_FILE (file), NULL);

  if (g_file_query_file_type (file, G_FILE_QUERY_INFO_NONE, cancellable) == G_FILE_TYPE_DIRECTORY)
    {
      self->folder = g_object_ref (file);
      return g_steal_pointer (&self);
    }
  self->folder = g_file_get_parent (file);
  self->name = g_file_get_basename (file);
  self->bytes = read_file (file, cancellable, error);
  return self->bytes != NULL ? g_steal_pointer (&self) : NULL;
}

FxSource *
fx_source_select (FxSource *self, const char *name, GError **error)
{
  GBytes *bytes;
  FxSource *other;

  g_return_val_if_fail (self != NULL && name != NULL, NULL);

  bytes = fx_source_read (self, name, error);
  if (bytes == NULL)
    return NULL;
  other = g_atomic_rc_box_new0 (FxSource);
  other->folder = self->folder != NULL ? g_object_ref (self->folder) : NULL;
  other->files = self->files != NULL ? g_hash_table_ref (self->files) : NULL;
  other->name = g_strdup (name);
  other->bytes = bytes;
  return other;
}

FxSource *
fx_source_ref (FxSource *self)
{
  g_return_val_if_fail (self != NULL, NULL);

  return g_atomic_rc_box_acquire (self);
}

static void
clear_source (gpointer data)
{
  FxSource *self = data;

  g_clear_object (&self->folder);
  g_clear_pointer (&self->files, g_hash_table_unref);
  g_clear_pointer (&self->bytes, g_bytes_unref);
  g_free (self->name);
}

void
fx_source_unref (FxSource *self)
{
  g_return_if_fail (self != NULL);

  g_atomic_rc_box_release_full (self, clear_source);
}

void
fx_source_add (FxSource *self, const char *name, GBytes *bytes)
{
  g_return_if_fail (self != NULL && self->files != NULL && name != NULL && bytes != NULL);

  if (self->name == NULL)
    self->name = g_strdup (name);
  if (g_str_equal (self->name, name))
    {
      g_clear_pointer (&self->bytes, g_bytes_unref);
      self->bytes = g_bytes_ref (bytes);
    }
  g_hash_table_insert (self->files, g_strdup (name), bytes);
}

const char *
fx_source_get_name (const FxSource *self)
{
  g_return_val_if_fail (self != NULL, NULL);

  return self->name;
}

GBytes *
fx_source_get_bytes (const FxSource *self)
{
  g_return_val_if_fail (self != NULL, NULL);

  return self->bytes;
}

gboolean
fx_name_has_suffix (const char *name, const char *suffix)
{
  const char *dot = name != NULL ? strrchr (name, '.') : NULL;

  g_return_val_if_fail (suffix != NULL, FALSE);

  return dot != NULL && g_ascii_strcasecmp (dot + 1, suffix) == 0;
}

gboolean
fx_source_has_suffix (const FxSource *self, const char *suffix)
{
  g_return_val_if_fail (self != NULL, FALSE);

  return fx_name_has_suffix (self->name, suffix);
}

static gboolean
list_folder (GFile *folder, GPtrArray *names, GError **error)
{
  g_autoptr (GFileEnumerator) children =
      g_file_enumerate_children (folder, "standard::name,standard::type", G_FILE_QUERY_INFO_NONE, NULL, error);
  GFileInfo *info;

  while (children != NULL && g_file_enumerator_iterate (children, &info, NULL, NULL, error))
    {
      if (info == NULL)
        return TRUE;
      if (g_file_info_get_file_type (info) == G_FILE_TYPE_REGULAR)
        g_ptr_array_add (names, g_strdup (g_file_info_get_name (info)));
    }
  simplify_error (error);
  return FALSE;
}

GStrv
fx_source_list (const FxSource *self, GError **error)
{
  g_autoptr (GPtrArray) names = g_ptr_array_new_with_free_func (g_free);
  GHashTableIter iter;
  gpointer name;

  g_return_val_if_fail (self != NULL, NULL);

  if (self->files != NULL)
    for (g_hash_table_iter_init (&iter, self->files); g_hash_table_iter_next (&iter, &name, NULL);)
      g_ptr_array_add (names, g_strdup (name));
  else if (!list_folder (self->folder, names, error))
    return NULL;
  g_ptr_array_sort (names, fx_order_strings);
  g_ptr_array_add (names, NULL);
  return (GStrv) g_ptr_array_free (g_steal_pointer (&names), FALSE);
}

GBytes *
fx_source_read (const FxSource *self, const char *name, GError **error)
{
  g_autofree char *shown = NULL;
  GBytes *bytes;

  g_return_val_if_fail (self != NULL && name != NULL, NULL);

  shown = fx_text_escape (name, -1);
  if (g_strcmp0 (name, self->name) == 0)
    return g_bytes_ref (self->bytes);
  if (self->files == NULL)
    {
      g_autoptr (GFile) file = g_file_get_child (self->folder, name);

      bytes = read_file (file, NULL, error);
      g_prefix_error (error, "%s: ", shown);
      return bytes;
    }
  bytes = g_hash_table_lookup (self->files, name);
  if (bytes == NULL)
    g_set_error (error, FX_ERROR, FX_ERROR_NOT_FOUND, _ ("There is no file “%s”"), shown);
  return bytes != NULL ? g_bytes_ref (bytes) : NULL;
}
