#include "app/panels/fx-drag-cache.h"

#include "model/volume/fx-volume-read.h"

/* Another running copy of the program may still need the younger files. */
#define MAX_AGE G_TIME_SPAN_DAY

static GFile *
dup_cache (void)
{
  return g_file_new_build_filename (g_get_user_cache_dir (), "fluxlens", "dragged", NULL);
}

GFile *
fx_drag_cache_extract (const FxVolume *volume, const FxEntry *entry, GError **error)
{
  g_autofree char *name = g_uuid_string_random ();
  g_autoptr (GFile) cache = dup_cache ();
  g_autoptr (GFile) folder = g_file_get_child (cache, name);
  g_autoptr (GFile) file = NULL;

  g_return_val_if_fail (volume != NULL, NULL);
  g_return_val_if_fail (entry != NULL && !(entry->flags & FX_ENTRY_FOLDER), NULL);

  file = g_file_get_child (folder, entry->host_name);
  if (g_file_make_directory_with_parents (folder, NULL, error) &&
      fx_volume_extract (volume, entry, entry->folder, folder, FALSE, error))
    return g_steal_pointer (&file);
  fx_drag_cache_remove (file);
  return NULL;
}

/* Errors are ignored here and below: the other program may have moved the file, and what stays is tried again later. */
void
fx_drag_cache_remove (GFile *file)
{
  g_autoptr (GFile) folder = NULL;

  g_return_if_fail (G_IS_FILE (file));

  folder = g_file_get_parent (file);
  g_file_delete (file, NULL, NULL);
  g_file_delete (folder, NULL, NULL);
}

/* Deletes the old children of @folder, and adds to @folders, unless it is NULL, those that are folders with content. */
static void
remove_old_children (GFile *folder, GPtrArray *folders)
{
  g_autoptr (GDateTime) now = g_date_time_new_now_utc ();
  g_autoptr (GFileEnumerator) children = g_file_enumerate_children (
      folder, G_FILE_ATTRIBUTE_STANDARD_NAME "," G_FILE_ATTRIBUTE_STANDARD_TYPE "," G_FILE_ATTRIBUTE_TIME_MODIFIED,
      G_FILE_QUERY_INFO_NOFOLLOW_SYMLINKS, NULL, NULL);
  GFileInfo *info;
  GFile *child;

  while (children != NULL && g_file_enumerator_iterate (children, &info, &child, NULL, NULL) && info != NULL)
    {
      g_autoptr (GDateTime) modified = g_file_info_get_modification_date_time (info);

      if (modified == NULL || g_date_time_difference (now, modified) < MAX_AGE || g_file_delete (child, NULL, NULL))
        continue;
      if (folders != NULL && g_file_info_get_file_type (info) == G_FILE_TYPE_DIRECTORY)
        g_ptr_array_add (folders, g_object_ref (child));
    }
}

void
fx_drag_cache_remove_old (void)
{
  g_autoptr (GPtrArray) folders = g_ptr_array_new_with_free_func (g_object_unref);
  g_autoptr (GFile) cache = dup_cache ();

  if (g_file_query_file_type (cache, G_FILE_QUERY_INFO_NOFOLLOW_SYMLINKS, NULL) != G_FILE_TYPE_DIRECTORY)
    return;
  remove_old_children (cache, folders);
  for (guint i = 0; i < folders->len; i++)
    {
      remove_old_children (folders->pdata[i], NULL);
      g_file_delete (folders->pdata[i], NULL, NULL);
    }
}
