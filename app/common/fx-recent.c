#include "app/common/fx-recent.h"

#include "app/common/fx-settings.h"
#include "model/base/fx-text.h"

#define KEY "recent-files"
#define MAX_FILES 8
#define MAX_ROWS 5
#define LONGEST_LABEL 44

static gboolean
is_wanted (void)
{
  gboolean wanted;

  g_object_get (gtk_settings_get_default (), "gtk-recent-files-enabled", &wanted, NULL);
  return wanted;
}

/* GFiles, newest first. */
static GPtrArray *
list_files (void)
{
  g_auto (GStrv) uris = g_settings_get_strv (fx_settings_get (), KEY);
  GPtrArray *files = g_ptr_array_new_with_free_func (g_object_unref);

  for (guint i = 0; is_wanted () && uris[i] != NULL && i < MAX_FILES; i++)
    g_ptr_array_add (files, g_file_new_for_uri (uris[i]));
  return files;
}

static void
reload_cb (GListStore *model)
{
  g_autoptr (GPtrArray) files = list_files ();

  g_list_store_splice (model, 0, g_list_model_get_n_items (G_LIST_MODEL (model)), files->pdata, files->len);
}

GListModel *
fx_recent_get_model (void)
{
  static GListStore *model;

  if (model != NULL)
    return G_LIST_MODEL (model);
  model = g_list_store_new (G_TYPE_FILE);
  g_signal_connect_swapped (fx_settings_get (), "changed::" KEY, G_CALLBACK (reload_cb), model);
  g_signal_connect_swapped (gtk_settings_get_default (), "notify::gtk-recent-files-enabled", G_CALLBACK (reload_cb),
                            model);
  reload_cb (model);
  return G_LIST_MODEL (model);
}

static void
store (GFile *file, gboolean is_newest)
{
  g_autoptr (GPtrArray) files = list_files ();
  g_autoptr (GPtrArray) uris = g_ptr_array_new_null_terminated (MAX_FILES, g_free, TRUE);

  if (is_newest && is_wanted ())
    g_ptr_array_add (uris, g_file_get_uri (file));
  for (guint i = 0; i < files->len && uris->len < MAX_FILES; i++)
    if (!g_file_equal (files->pdata[i], file))
      g_ptr_array_add (uris, g_file_get_uri (files->pdata[i]));
  g_settings_set_strv (fx_settings_get (), KEY, (const char *const *) uris->pdata);
}

void
fx_recent_add (GFile *file)
{
  g_return_if_fail (G_IS_FILE (file));

  store (file, TRUE);
}

void
fx_recent_remove (GFile *file)
{
  g_return_if_fail (G_IS_FILE (file));

  store (file, FALSE);
}

void
fx_recent_clear (void)
{
  g_settings_reset (fx_settings_get (), KEY);
}

static char *
dup_name (GFile *file)
{
  g_autofree char *name = g_file_get_basename (file);

  return fx_text_escape (name != NULL ? name : "", -1);
}

/* With a tilde for the home folder. */
static char *
dup_folder (GFile *file)
{
  g_autoptr (GFile) folder = g_file_get_parent (file);
  g_autoptr (GFile) home = g_file_new_for_path (g_get_home_dir ());
  g_autofree char *relative = folder != NULL ? g_file_get_relative_path (home, folder) : NULL;
  g_autofree char *text = NULL;

  if (folder == NULL || g_file_equal (folder, home))
    return g_strdup (folder != NULL ? "~" : "");
  text = relative != NULL ? g_strconcat ("~/", relative, NULL) : g_file_get_parse_name (folder);
  return fx_text_escape (text, -1);
}

/* A menu grows with its longest item, so the middle of a long one gives way. */
static char *
shorten (const char *text)
{
  glong length = g_utf8_strlen (text, -1);
  g_autofree char *start = g_utf8_substring (text, 0, MIN (length, LONGEST_LABEL / 2));

  return length > LONGEST_LABEL
             ? g_strconcat (start, "…", g_utf8_offset_to_pointer (text, length - LONGEST_LABEL / 2 + 1), NULL)
             : g_strdup (text);
}

static gboolean
is_name_shared (GListModel *files, guint index, const char *name)
{
  for (guint i = 0; i < g_list_model_get_n_items (files); i++)
    {
      g_autoptr (GFile) file = g_list_model_get_item (files, i);
      g_autofree char *other = dup_name (file);

      if (i != index && g_str_equal (name, other))
        return TRUE;
    }
  return FALSE;
}

static void
add_item (GMenu *section, GListModel *files, guint index)
{
  g_autoptr (GFile) file = g_list_model_get_item (files, index);
  g_autofree char *name = dup_name (file);
  g_autofree char *folder = dup_folder (file);
  g_autofree char *path = g_strconcat (folder, "/", name, NULL);
  g_autofree char *uri = g_file_get_uri (file);
  g_autofree char *text = shorten (is_name_shared (files, index, name) ? path : name);
  g_autoptr (GString) label = g_string_new (text);
  g_autoptr (GMenuItem) item = NULL;

  /* A single underscore would mark a mnemonic. */
  g_string_replace (label, "_", "__", 0);
  item = g_menu_item_new (label->str, NULL);
  g_menu_item_set_action_and_target (item, "win.open-path", "s", uri);
  g_menu_append_item (section, item);
}

/* The label of an item depends on the other items, so all are made anew. */
static void
update_menu (GMenu *section)
{
  GListModel *files = fx_recent_get_model ();

  g_menu_remove_all (section);
  for (guint i = 0; i < g_list_model_get_n_items (files); i++)
    add_item (section, files, i);
  if (g_list_model_get_n_items (files) > 0)
    g_menu_append (section, _ ("_Clear Recent Files"), "app.clear-recent");
}

static GtkWidget *
make_row (gpointer file, gpointer data)
{
  g_autofree char *name = dup_name (file);
  g_autofree char *folder = dup_folder (file);
  g_autofree char *uri = g_file_get_uri (file);
  GtkWidget *box = gtk_box_new (GTK_ORIENTATION_HORIZONTAL, 18);
  GtkWidget *row = g_object_new (GTK_TYPE_LIST_BOX_ROW, "child", box, "action-target", g_variant_new_string (uri),
                                 "action-name", "win.open-path", NULL);

  gtk_box_append (GTK_BOX (box), g_object_new (GTK_TYPE_LABEL, "label", name, "ellipsize", PANGO_ELLIPSIZE_MIDDLE,
                                               "max-width-chars", 28, "xalign", 0.0F, NULL));
  gtk_box_append (GTK_BOX (box), g_object_new (GTK_TYPE_LABEL, "label", folder, "ellipsize", PANGO_ELLIPSIZE_START,
                                               "max-width-chars", 8, "xalign", 1.0F, "hexpand", TRUE, "css-classes",
                                               (const char *[]){ "dim-label", "caption", NULL }, NULL));
  gtk_accessible_update_property (GTK_ACCESSIBLE (row), GTK_ACCESSIBLE_PROPERTY_LABEL, name,
                                  GTK_ACCESSIBLE_PROPERTY_DESCRIPTION, folder, -1);
  return row;
}

void
fx_recent_fill_menu (GMenu *section)
{
  g_return_if_fail (G_IS_MENU (section));

  g_signal_connect_object (fx_recent_get_model (), "items-changed", G_CALLBACK (update_menu), section,
                           G_CONNECT_SWAPPED);
  update_menu (section);
}

void
fx_recent_fill_list (GtkListBox *list)
{
  g_autoptr (GtkSliceListModel) newest = gtk_slice_list_model_new (g_object_ref (fx_recent_get_model ()), 0, MAX_ROWS);

  g_return_if_fail (GTK_IS_LIST_BOX (list));

  gtk_list_box_bind_model (list, G_LIST_MODEL (newest), make_row, NULL, NULL);
  g_object_bind_property (fx_recent_get_model (), "n-items", list, "visible", G_BINDING_SYNC_CREATE);
}
