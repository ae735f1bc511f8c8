#include "model/storage/fx-folder.h"

#include <glib/gstdio.h>

GStrv
fx_folder_list (const char *path)
{
  g_autoptr (GDir) folder = NULL;
  GPtrArray *names;
  const char *name;

  g_return_val_if_fail (path != NULL, NULL);

  folder = g_dir_open (path, 0, NULL);
  names = g_ptr_array_new ();
  while (folder != NULL && (name = g_dir_read_name (folder)) != NULL)
    g_ptr_array_add (names, g_strdup (name));
  g_ptr_array_sort (names, fx_order_strings);
  g_ptr_array_add (names, NULL);
  return (GStrv) g_ptr_array_free (names, FALSE);
}

void
fx_folder_remove (const char *path)
{
  g_auto (GStrv) names = NULL;

  g_return_if_fail (path != NULL);

  if (g_unlink (path) == 0 || g_file_test (path, G_FILE_TEST_IS_SYMLINK))
    return;
  names = fx_folder_list (path);
  for (char **name = names; *name != NULL; name++)
    {
      g_autofree char *child = g_build_filename (path, *name, NULL);

      g_unlink (child);
    }
  g_rmdir (path);
}
