/* Recent files, the remembered window, the windows of help, and progress. */
#include "app/common/fx-menus.h"
#include "app/common/fx-settings.h"
#include "app/panels/fx-work-bar.h"
#include "model/base/fx-progress.h"
#include "tests/support/fx-test-window.h"

static char *
make_image (const char *name)
{
  g_autoptr (FxDisk) disk = fx_test_disk (2, 1);

  return fx_test_save (disk, "edsk", name);
}

static void
assert_recent (const char *expected)
{
  GMenuModel *section = fx_menus_get ("recent-section");
  g_autoptr (GString) labels = g_string_new (NULL);

  for (int i = 0; i < g_menu_model_get_n_items (section) - 1; i++)
    {
      g_autofree char *label = NULL;

      g_menu_model_get_item_attribute (section, i, "label", "s", &label);
      g_string_append_printf (labels, "%s;", label);
    }
  g_assert_cmpstr (labels->str, ==, expected);
}

static void
test_recent (void)
{
  g_autofree char *first = make_image ("my_disk.dsk");
  g_autofree char *second = fx_test_path ("<b>.dsk");
  g_autofree char *target = g_strdup_printf ("('%s', 'edsk')", second);
  FxWindow *window = fx_test_window_new (first);

  assert_recent ("my__disk.dsk;");
  fx_test_activate (window, "save-to", target);
  FX_TEST_WAIT (fx_test_find_label (window, "Saved") != NULL);
  assert_recent ("<b>.dsk;my__disk.dsk;");
  fx_test_activate (window, "close-tab", NULL);
  fx_test_click (fx_test_find_label (window, "my_disk.dsk"));
  g_assert_cmpstr (fx_document_get_name (fx_test_wait_for_document (window)), ==, "my_disk.dsk");
  assert_recent ("my__disk.dsk;<b>.dsk;");

  /* A file that has gone leaves the list. */
  fx_test_activate (window, "close-tab", NULL);
  g_assert_cmpint (remove (second), ==, 0);
  fx_test_click (fx_test_find_label (window, "<b>.dsk"));
  FX_TEST_WAIT (fx_test_find_label (window, "Could Not Open the Disk") != NULL);
  assert_recent ("my__disk.dsk;");
  fx_test_click (fx_test_find_label (window, "Close"));
  FX_TEST_WAIT (fx_window_get_tab (window) == NULL);
  g_action_group_activate_action (G_ACTION_GROUP (g_application_get_default ()), "clear-recent", NULL);
  assert_recent ("");
  g_assert_null (fx_test_find_label (window, "my_disk.dsk"));
  fx_test_window_destroy (window);
}

static void
test_no_history (void)
{
  g_autofree char *path = make_image ("private.dsk");
  g_auto (GStrv) kept = NULL;

  g_object_set (gtk_settings_get_default (), "gtk-recent-files-enabled", FALSE, NULL);
  fx_test_window_destroy (fx_test_window_new (path));
  kept = g_settings_get_strv (fx_settings_get (), "recent-files");
  g_assert_null (kept[0]);
  gtk_settings_reset_property (gtk_settings_get_default (), "gtk-recent-files-enabled");
}

static void
assert_state (FxWindow *window, const char *action, const char *expected)
{
  g_autoptr (GVariant) state = g_action_group_get_action_state (G_ACTION_GROUP (window), action);
  g_autofree char *text = g_variant_print (state, FALSE);

  g_assert_cmpstr (text, ==, expected);
}

static void
test_state (void)
{
  g_autofree char *path = make_image ("state.dsk");
  g_autoptr (GFile) file = g_file_new_for_path (path);
  FxWindow *window = fx_test_window_new (path);
  int width;

  fx_test_input ("key ctrl+2 ctrl+F9");
  fx_test_input ("getactivewindow windowsize 1000 650");
  FX_TEST_WAIT (gtk_widget_get_width (GTK_WIDGET (window)) <= 1000);
  width = gtk_widget_get_width (GTK_WIDGET (window));
  fx_test_activate (window, "panel", "'track'");
  fx_test_activate (window, "colour", "'difference'");
  gtk_paned_set_position (fx_test_find (window, GTK_TYPE_PANED), 300);
  gtk_window_close (GTK_WINDOW (window));

  window = g_object_new (FX_TYPE_WINDOW, "application", g_application_get_default (), NULL);
  gtk_window_present (GTK_WINDOW (window));
  fx_window_open (window, file);
  fx_test_wait_for_document (window);
  FX_TEST_WAIT (gtk_widget_get_width (GTK_WIDGET (window)) == width);
  assert_state (window, "view", "'map'");
  assert_state (window, "panel", "'track'");
  assert_state (window, "show-sidebar", "true");
  assert_state (window, "show-bytes", "false");
  assert_state (window, "colour", "'structure'");
  g_assert_cmpint (gtk_paned_get_position (fx_test_find (window, GTK_TYPE_PANED)), ==, 300);
  fx_test_window_destroy (window);
}

static void
test_help (void)
{
  FxWindow *window = fx_test_window_new (NULL);
  GtkWidget *dialog;

  fx_test_input ("key ctrl+question");
  dialog = fx_test_wait_for_dialog ("Keyboard Shortcuts");
  FX_TEST_WAIT (fx_test_find_label (dialog, "Close the disk") != NULL);
  g_assert_cmpint (gtk_widget_get_height (dialog), <=, 680);
  fx_test_input ("key Escape");
  fx_test_wait_for_focus (window);
  g_action_group_activate_action (G_ACTION_GROUP (g_application_get_default ()), "about", NULL);
  g_assert_nonnull (fx_test_find_label (fx_test_wait_for_dialog ("The Fluxlens developers"), FX_VERSION));
  fx_test_input ("key Escape");
  fx_test_wait_for_focus (window);
  fx_test_window_destroy (window);
}

/* Before the main loop runs again, so that the work cannot have ended. */
static void
start_and_cancel (FxWindow *window, const char *action, GVariant *parameter)
{
  g_action_group_activate_action (G_ACTION_GROUP (window), action, parameter);
  g_signal_emit_by_name (fx_test_find (fx_test_find (window, FX_TYPE_WORK_BAR), GTK_TYPE_BUTTON), "clicked");
  FX_TEST_WAIT (fx_test_find (window, FX_TYPE_WORK_BAR) == NULL);
}

static void
test_progress (void)
{
  g_autofree char *path = make_image ("work.dsk");
  g_autofree char *copy = fx_test_path ("cancelled.scp");
  g_autoptr (GCancellable) cancellable = fx_progress_new ();
  FxWindow *window = fx_test_window_new (path);
  FxTab *tab = fx_window_get_tab (window);

  start_and_cancel (window, "save-to", g_variant_new ("(ss)", copy, ""));
  g_assert_false (g_file_test (copy, G_FILE_TEST_EXISTS));

  fx_editor_set_work (fx_tab_get_editor (tab), "Working…", cancellable);
  fx_progress_report (cancellable, 1, 4);
  FX_TEST_WAIT (gtk_progress_bar_get_fraction (fx_test_find (window, GTK_TYPE_PROGRESS_BAR)) == 0.25);
  fx_test_input ("key alt+c");
  FX_TEST_WAIT (g_cancellable_is_cancelled (cancellable));
  g_assert_nonnull (fx_test_find_label (window, "Cancelling…"));
  fx_test_window_destroy (window);
}

int
main (int argc, char **argv)
{
  fx_test_window_init (&argc, &argv);
  g_test_add_func ("/window/recent", test_recent);
  g_test_add_func ("/window/no-history", test_no_history);
  g_test_add_func ("/window/state", test_state);
  g_test_add_func ("/window/help", test_help);
  g_test_add_func ("/window/progress", test_progress);
  return fx_test_window_run ();
}
