#include "model/io/fx-old-journal.h"

#include "model/storage/fx-folder.h"
#include "model/storage/fx-new-file.h"

#include <glib/gstdio.h>

/* With @must_exist, a name counts only if the set still has that file. */
static gboolean
lists_member (const FxSnapshot *set, const char *part, gboolean must_exist)
{
  g_autofree char *path = g_build_filename (g_file_peek_path (set->folder), FX_OLD_JOURNAL, part, NULL);
  g_auto (GStrv) names = fx_folder_list (path);

  for (char **name = names; *name != NULL; name++)
    {
      g_autoptr (GBytes) bytes = fx_source_read (set->files, *name, NULL);

      if (set->set_format->is_same_set (set->set_format, set->name, *name) && (bytes != NULL || !must_exist))
        return TRUE;
    }
  return FALSE;
}

static gboolean
is_mixture (const FxSnapshot *set)
{
  g_autofree char *current = g_build_filename (g_file_peek_path (set->folder), FX_OLD_JOURNAL, "current", NULL);

  return g_file_test (current, G_FILE_TEST_IS_REGULAR) &&
         (lists_member (set, "new", FALSE) || lists_member (set, "gone", TRUE));
}

char *
fx_old_journal_dup_warning (const FxSnapshot *set)
{
  g_return_val_if_fail (set != NULL && set->set_format != NULL, NULL);

  if (!is_mixture (set))
    return NULL;
  return g_strdup_printf (_ ("A save of this set by an earlier version of Fluxlens was interrupted, so it may be a "
                             "mixture of old and new tracks. The new files that were not put in place are in the "
                             "hidden folder “%s” beside it. If a backup was made, it is beside the set too, in a "
                             "folder whose name ends in “.bak”."),
                          FX_OLD_JOURNAL "/new");
}

void
fx_old_journal_retire (const FxSnapshot *set)
{
  g_autofree char *path = NULL;
  g_autofree char *retired = NULL;

  g_return_if_fail (set != NULL && set->set_format != NULL);

  path = g_build_filename (g_file_peek_path (set->folder), FX_OLD_JOURNAL, NULL);
  retired = g_strdup_printf ("%s-%08x", path, g_random_int ());
  if (is_mixture (set))
    g_rename (path, retired);
}
