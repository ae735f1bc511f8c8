#include "model/io/fx-save-marker.h"

#include "model/base/fx-text.h"
#include "model/io/fx-old-journal.h"
#include "model/storage/fx-folder.h"

#include <glib/gstdio.h>

#define PREFIX ".fluxlens-unfinished-"
#define GROUP "Unfinished Save"
#define VERSION 1
#define MAX_SIZE 65536

/* Names may hold any bytes, and a key file only UTF-8. */
static void
set_name (GKeyFile *keys, const char *key, const char *name)
{
  g_autofree char *escaped = g_uri_escape_string (name, NULL, FALSE);

  g_key_file_set_string (keys, GROUP, key, escaped);
}

/* NULL if the key is missing, or is not a plain name. */
static char *
dup_name (GKeyFile *keys, const char *key)
{
  g_autofree char *escaped = g_key_file_get_string (keys, GROUP, key, NULL);

  return escaped != NULL && strchr (escaped, '/') == NULL ? g_uri_unescape_string (escaped, "/") : NULL;
}

GFile *
fx_save_marker_write (const FxSnapshot *set, GFile *backup, FxReplaceFlags flags, GError **error)
{
  g_autoptr (GKeyFile) keys = g_key_file_new ();
  g_autofree char *name = g_strdup_printf (PREFIX "%08x%08x", g_random_int (), g_random_int ());
  g_autofree char *backup_name = backup != NULL ? g_file_get_basename (backup) : NULL;
  g_autoptr (GFile) file = NULL;
  g_autoptr (GBytes) bytes = NULL;
  char *text;

  g_return_val_if_fail (set != NULL && set->set_format != NULL, NULL);

  g_key_file_set_integer (keys, GROUP, "Version", VERSION);
  set_name (keys, "Set", set->name);
  if (backup_name != NULL)
    set_name (keys, "Backup", backup_name);
  text = g_key_file_to_data (keys, NULL, NULL);
  bytes = g_bytes_new_take (text, strlen (text));
  file = g_file_get_child (set->folder, name);
  return fx_file_replace (file, bytes, flags | FX_REPLACE_NOTHING, error) ? g_steal_pointer (&file) : NULL;
}

/* NULL unless @name is a marker of @set. */
static GKeyFile *
load_marker (const FxSnapshot *set, const char *name)
{
  g_autofree char *path = g_build_filename (g_file_peek_path (set->folder), name, NULL);
  g_autoptr (GKeyFile) keys = g_key_file_new ();
  g_autofree char *member = NULL;
  GStatBuf status;

  if (!g_str_has_prefix (name, PREFIX) || g_stat (path, &status) != 0 || !S_ISREG (status.st_mode) ||
      status.st_size > MAX_SIZE || !g_key_file_load_from_file (keys, path, G_KEY_FILE_NONE, NULL))
    return NULL;
  member = dup_name (keys, "Set");
  return member != NULL && set->set_format->is_same_set (set->set_format, member, set->name) ? g_steal_pointer (&keys)
                                                                                             : NULL;
}

/* NULL if the set is the same as its backup: the save had changed nothing yet, or the user has copied it back. */
static char *
dup_warning_with_backup (const FxSnapshot *set, const char *name)
{
  g_autoptr (GFile) folder = g_file_get_child (set->folder, name);
  g_autoptr (FxSnapshot) place = fx_snapshot_new (folder, set->name, set->set_format);
  g_autoptr (FxSnapshot) backup = fx_snapshot_take_again (place, NULL);
  g_autofree char *shown = fx_text_escape (name, -1);

  if (backup != NULL && fx_snapshot_has_same_files (backup, set))
    return NULL;
  if (backup != NULL && fx_snapshot_is_empty (backup))
    return g_strdup_printf (_ ("A save of this set was interrupted, so it may be a mixture of old and new tracks. Its "
                               "backup was the folder “%s”, which is no longer beside it or cannot be read."),
                            shown);
  return g_strdup_printf (_ ("A save of this set was interrupted, so it may be a mixture of old and new tracks. The "
                             "set as it was before that save is in the folder “%s” beside it."),
                          shown);
}

static char *
dup_warning (const FxSnapshot *set, GKeyFile *marker)
{
  g_autofree char *backup = dup_name (marker, "Backup");

  if (g_key_file_get_integer (marker, GROUP, "Version", NULL) != VERSION)
    return g_strdup (_ ("A save of this set by another version of Fluxlens was interrupted, so it may be a mixture of "
                        "old and new tracks. Open it with that version to learn where its backup is."));
  if (backup == NULL)
    return g_strdup (_ ("The save that created this set was interrupted, so tracks may be missing. There is no "
                        "backup, because the save replaced nothing."));
  return dup_warning_with_backup (set, backup);
}

static void
add_warning (GPtrArray *warnings, char *warning)
{
  if (warning != NULL)
    g_ptr_array_add (warnings, warning);
}

void
fx_save_marker_report (const FxSnapshot *set, GPtrArray *warnings)
{
  g_auto (GStrv) names = NULL;

  g_return_if_fail (set != NULL && set->set_format != NULL && warnings != NULL);

  if (g_file_peek_path (set->folder) == NULL)
    return;
  names = fx_folder_list (g_file_peek_path (set->folder));
  for (char **name = names; *name != NULL; name++)
    {
      g_autoptr (GKeyFile) marker = load_marker (set, *name);

      if (marker != NULL)
        add_warning (warnings, dup_warning (set, marker));
    }
  add_warning (warnings, fx_old_journal_dup_warning (set));
}

void
fx_save_marker_clear (const FxSnapshot *set)
{
  g_auto (GStrv) names = NULL;

  g_return_if_fail (set != NULL && set->set_format != NULL);

  names = fx_folder_list (g_file_peek_path (set->folder));
  for (char **name = names; *name != NULL; name++)
    {
      g_autoptr (GKeyFile) marker = load_marker (set, *name);
      g_autoptr (GFile) file = g_file_get_child (set->folder, *name);

      if (marker != NULL)
        g_file_delete (file, NULL, NULL);
    }
  fx_old_journal_retire (set);
}
