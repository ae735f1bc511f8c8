/* What people and programs do in the window while an edit is still at work. */
#include "app/panels/fx-drag-cache.h"
#include "app/panels/fx-file-list.h"
#include "model/document/fx-document-edit.h"
#include "model/document/fx-document-selection.h"
#include "model/volume/fx-volume-read.h"
#include "tests/support/fx-test-screen.h"
#include "tests/support/fx-test-volume.h"
#include "tests/support/fx-test-window.h"
#include "tests/support/fx-test-workers.h"
#include "widgets/fx-hex-view-edit.h"
#include "widgets/fx-hex-view.h"

#include <glib/gstdio.h>
#include <utime.h>

static FxWindow *window;
static FxDocument *document;
static char *path;
static guint n_releases;

static gboolean
event_cb (GtkEventController *controller, GdkEvent *event)
{
  n_releases +=
      gdk_event_get_event_type (event) == GDK_KEY_RELEASE && gdk_key_event_get_keyval (event) == GDK_KEY_Pause;
  return FALSE;
}

static void
start (void)
{
  g_autoptr (FxVolume) volume = fx_test_volume (fx_test_template ("pc-360"));
  GtkEventController *events = gtk_event_controller_legacy_new ();

  fx_test_put (&volume, "A.BIN", 2000);
  fx_test_put (&volume, "B.BIN", 10);
  path = fx_test_path ("queue.imd");
  g_unlink (path);
  g_free (fx_test_save (volume->disk, "imd", "queue.imd"));
  window = fx_test_window_new (path);
  document = fx_test_wait_for_document (window);
  gtk_event_controller_set_propagation_phase (events, GTK_PHASE_CAPTURE);
  g_signal_connect (events, "event", G_CALLBACK (event_cb), NULL);
  gtk_widget_add_controller (GTK_WIDGET (window), events);
}

static void
end (void)
{
  fx_test_wait_for_workers ();
  if (window != NULL)
    fx_test_window_destroy (window);
  g_free (path);
}

/* As D-Bus does, it neither asks whether the action is enabled nor waits for it. */
static void G_GNUC_PRINTF (2, 3) send_action (const char *action, const char *format, ...)
{
  g_autofree char *text = NULL;
  g_autoptr (GVariant) parameter = NULL;
  va_list arguments;

  va_start (arguments, format);
  text = format != NULL ? g_strdup_vprintf (format, arguments) : NULL;
  va_end (arguments);
  if (text != NULL)
    parameter = g_variant_parse (g_action_group_get_action_parameter_type (G_ACTION_GROUP (window), action), text, NULL,
                                 NULL, NULL);
  g_action_group_activate_action (G_ACTION_GROUP (window), action, parameter);
}

/* Sends real keys, and returns when the window has had them. The Pause key marks their end. */
static void
send_keys (const char *keys)
{
  g_autofree char *line = g_strdup_printf ("xdotool key %s Pause", keys);
  guint before = n_releases;

  g_free (fx_test_run ("sh", "-c", line, NULL));
  FX_TEST_WAIT (n_releases > before);
}

static void
start_held_import (void)
{
  g_autofree char *source = fx_test_write_host_file ("NEW.BIN", 30000);

  fx_test_hold_workers ();
  send_action ("add-dropped-files", "['%s']", source);
  g_assert_true (fx_document_is_busy (document));
}

static void
test_actions_then_save (void)
{
  g_autofree char *copy = fx_test_path ("copy.imd");
  g_autoptr (FxVolume) saved = NULL;

  start ();
  start_held_import ();
  send_action ("choose-file", "'B.BIN'");
  g_assert_false (g_action_group_get_action_enabled (G_ACTION_GROUP (window), "delete-file"));
  send_action ("delete-file", NULL);
  send_action ("choose-file", "'A.BIN'");
  send_action ("delete-file", NULL);
  send_action ("undo", NULL);
  send_action ("undo", NULL);
  send_action ("redo", NULL);
  send_action ("save-to", "('%s', '')", copy);

  /* The window goes on drawing meanwhile. */
  FX_TEST_WAIT (fx_test_find_label (window, "Changing the disk…") != NULL);
  fx_test_wait_for_frame (GTK_WINDOW (window));
  g_assert_false (fx_document_is_modified (document));
  fx_test_wait_for_workers ();
  saved = fx_test_open_volume (copy);
  fx_test_assert_file (saved, "A.BIN", 2000);
  fx_test_assert_file (saved, "NEW.BIN", 30000);
  g_assert_null (fx_volume_find (saved, "B.BIN", NULL));
  g_assert_false (fx_document_is_modified (document));
  end ();
}

static void
test_go_to_follows_the_edit (void)
{
  start ();
  fx_test_activate (window, "go-to", "'30.0.1'");
  fx_test_hold_workers ();
  send_action ("set-id", "(2, 0x77)");
  send_action ("go-to", "'31.0.1'");
  send_action ("go-to", "'30.0.0x77'");
  send_action ("set-mark", "0xf8");
  fx_test_wait_for_workers ();
  g_assert_cmphex (fx_test_sector (fx_document_get_disk (document), 30, 0, 0x77)->values.mark, ==, 0xf8);
  end ();
}

static void
test_fill_and_paste_leave_the_main_thread (void)
{
  g_autoptr (GBytes) pattern = g_bytes_new_static ("\x5a", 1);
  g_autoptr (GBytes) bytes = NULL;

  start ();
  fx_test_activate (window, "choose-file", "'A.BIN'");
  fx_test_activate (window, "focus-bytes", NULL);
  fx_test_activate (window, "select-all", NULL);
  gdk_clipboard_set_text (gtk_widget_get_clipboard (GTK_WIDGET (window)), "01 02 03");
  fx_test_hold_workers ();
  g_assert_true (fx_hex_view_fill (fx_test_find (window, FX_TYPE_HEX_VIEW), pattern, NULL));
  g_assert_false (fx_document_is_modified (document));
  send_keys ("ctrl+Home ctrl+v 4 4");
  fx_test_wait_for_workers ();
  fx_test_wait_for_document (window);
  FX_TEST_WAIT (!fx_document_is_listing (document));
  bytes = fx_volume_read (fx_document_get_volume (document), fx_document_get_entry (document), NULL);
  g_assert_cmpmem (g_bytes_get_data (bytes, NULL), 5, "\x01\x02\x03\x44\x5a", 5);
  g_assert_cmphex (((const guint8 *) g_bytes_get_data (bytes, NULL))[1999], ==, 0x5a);
  end ();
}

static void
test_keys_then_save (void)
{
  g_autoptr (FxVolume) saved = NULL;

  start ();
  fx_test_activate (window, "go-to", "'30.0.1'");
  start_held_import ();
  send_keys ("1 2 3 4 ctrl+z Down Home 5 6 Tab h i ctrl+s");
  g_assert_false (fx_document_is_modified (document));
  fx_test_wait_for_workers ();
  saved = fx_test_open_volume (path);
  fx_test_assert_file (saved, "NEW.BIN", 30000);
  g_assert_cmphex (fx_test_sector (saved->disk, 30, 0, 1)->values.data[0], ==, 0x12);
  g_assert_cmphex (fx_test_sector (saved->disk, 30, 0, 1)->values.data[1], !=, 0x34);
  g_assert_nonnull (memmem (fx_test_sector (saved->disk, 30, 0, 1)->values.data + 2, 64, "\x56hi", 3));
  end ();
}

static void
test_undo_behind_first_edit (void)
{
  start ();
  start_held_import ();
  send_keys ("ctrl+z");
  fx_test_wait_for_workers ();
  g_assert_cmpstr (fx_document_get_redo_label (document), ==, "Add Files");
  fx_test_assert_listing (fx_document_get_volume (document), "A.BIN B.BIN");
  end ();
}

static void
count_cb (guint *count)
{
  (*count)++;
}

static void
test_typing_in_a_file_while_listing (void)
{
  g_autoptr (FxVolume) saved = NULL;
  g_autoptr (GBytes) bytes = NULL;
  GtkSelectionModel *files;
  FxHexView *hex;
  guint n_changes = 0;

  start ();
  fx_test_activate (window, "panel", "'files'");
  fx_test_activate (window, "choose-file", "'A.BIN'");
  fx_test_activate (window, "focus-bytes", NULL);
  hex = fx_test_find (window, FX_TYPE_HEX_VIEW);
  files = gtk_list_view_get_model (fx_test_find (window, GTK_TYPE_LIST_VIEW));
  g_signal_connect_swapped (files, "items-changed", G_CALLBACK (count_cb), &n_changes);
  g_signal_connect_swapped (files, "selection-changed", G_CALLBACK (count_cb), &n_changes);

  fx_test_hold_workers ();
  send_keys ("a b c d e f ctrl+s");
  g_assert_true (fx_document_is_listing (document));
  g_assert_cmpint (fx_hex_view_get_map (hex)->scope, ==, FX_SCOPE_FILE);
  g_assert_cmphex (fx_hex_view_get_map (hex)->bytes->data[0] >> 4, ==, 0xa);
  fx_test_wait_for_workers ();
  saved = fx_test_open_volume (path);
  bytes = fx_volume_read (saved, fx_test_entry (saved, "A.BIN"), NULL);
  g_assert_cmpmem (g_bytes_get_data (bytes, NULL), 3, "\xab\xcd\xef", 3);
  g_assert_cmpint (fx_hex_view_get_map (hex)->scope, ==, FX_SCOPE_FILE);
  g_assert_true (gtk_selection_model_is_selected (files, 0));
  g_assert_cmpuint (n_changes, ==, 0);
  g_signal_handlers_disconnect_by_data (files, &n_changes);
  end ();
}

static void
test_closing_asks_about_the_edit (gconstpointer closes_window)
{
  g_autoptr (FxVolume) saved = NULL;

  start ();
  start_held_import ();
  g_object_add_weak_pointer (G_OBJECT (document), (gpointer *) &document);
  g_object_add_weak_pointer (G_OBJECT (window), (gpointer *) &window);
  if (closes_window != NULL)
    gtk_window_close (GTK_WINDOW (window));
  else
    send_action ("close-tab", NULL);
  g_assert_nonnull (fx_window_get_tab (window));
  fx_test_wait_for_workers ();
  fx_test_wait_for_dialog ("Save Changes?");
  fx_test_input ("key alt+s");
  FX_TEST_WAIT (document == NULL && (closes_window == NULL || window == NULL));
  saved = fx_test_open_volume (path);
  fx_test_assert_file (saved, "NEW.BIN", 30000);
  end ();
}

static void
test_window_destroyed_during_edit (void)
{
  start ();
  fx_test_activate (window, "focus-bytes", NULL);
  start_held_import ();
  send_keys ("1 2 ctrl+z");
  send_action ("erase-track", NULL);
  g_object_add_weak_pointer (G_OBJECT (document), (gpointer *) &document);
  g_object_add_weak_pointer (G_OBJECT (window), (gpointer *) &window);
  gtk_window_destroy (GTK_WINDOW (window));
  fx_test_wait_for_workers ();
  FX_TEST_WAIT (window == NULL && document == NULL);
  end ();
}

static void
test_cancel (void)
{
  start ();
  start_held_import ();
  FX_TEST_WAIT (fx_test_find_label (window, "Changing the disk…") != NULL);
  send_keys ("alt+c");
  FX_TEST_WAIT (fx_test_find_label (window, "Cancelling") != NULL);
  fx_test_wait_for_workers ();
  g_assert_null (fx_document_get_undo_label (document));
  g_assert_false (g_action_group_get_action_enabled (G_ACTION_GROUP (window), "undo"));
  end ();
}

static void
log_items_cb (GString *text, guint position, guint n_removed, guint n_added)
{
  g_string_append_printf (text, "%u-%u+%u ", position, n_removed, n_added);
}

static void
test_file_list_changes_little (void)
{
  g_autoptr (FxVolume) volume = fx_test_volume (fx_test_template ("pc-360"));
  g_autoptr (GString) changes = g_string_new (NULL);
  FxFileList *list = g_object_new (FX_TYPE_FILE_LIST, NULL);
  FxFileItem *last;
  guint n_changed = 0, n_notified = 0;

  g_signal_connect_swapped (list, "items-changed", G_CALLBACK (log_items_cb), changes);
  g_signal_connect_swapped (list, "notify::volume", G_CALLBACK (count_cb), &n_notified);
  fx_test_put (&volume, "DIR", -1);
  fx_test_put (&volume, "Z.BIN", 10);
  fx_file_list_set_volume (list, volume);
  fx_file_list_set_volume (list, volume);
  g_assert_cmpuint (n_notified, ==, 1);
  last = g_list_model_get_item (G_LIST_MODEL (list), 1);
  g_signal_connect_swapped (last, "changed", G_CALLBACK (count_cb), &n_changed);

  fx_test_put (&volume, "DIR/IN.BIN", 10);
  fx_file_list_set_volume (list, volume);
  g_assert_true (fx_file_item_get_entry (last) == fx_test_entry (volume, "Z.BIN"));
  g_assert_cmpuint (fx_file_list_find (list, fx_file_item_get_entry (last)), ==, 2);
  g_assert_cmpuint (n_changed, ==, 0);
  fx_test_follow (&volume, fx_test_spoil (volume->disk, 0, 1, 6));
  fx_file_list_set_volume (list, volume);
  g_assert_cmpuint (n_changed, ==, 1);
  fx_file_list_set_volume (list, NULL);
  g_assert_cmpstr (changes->str, ==, "0-0+2 1-0+1 0-3+0 ");
  g_assert_finalize_object (list);
  g_assert_finalize_object (last);
}

static guint
count_dragged (void)
{
  g_autofree char *cache = g_build_filename (g_get_user_cache_dir (), "fluxlens", "dragged", NULL);
  g_autoptr (GDir) folder = g_dir_open (cache, 0, NULL);
  guint count = 0;

  while (folder != NULL && g_dir_read_name (folder) != NULL)
    count++;
  return count;
}

static void
test_dragged_file_goes_with_its_disk (void)
{
  start ();
  fx_test_activate (window, "panel", "'files'");
  fx_test_point (fx_test_find_label (window, "A.BIN"), 10, 5);
  fx_test_input ("mousedown 1");
  fx_test_input ("mousemove_relative 40 0 sleep 0.1 mousemove_relative 40 0");
  FX_TEST_WAIT (count_dragged () == 1);
  fx_test_input ("mouseup 1");
  g_assert_cmpuint (count_dragged (), ==, 1);
  fx_test_activate (window, "close-tab", NULL);
  FX_TEST_WAIT (count_dragged () == 0);
  end ();
}

static void
make_old (GFile *file)
{
  g_assert_cmpint (g_utime (g_file_peek_path (file), &(struct utimbuf){ 1000, 1000 }), ==, 0);
}

static void
test_old_dragged_files_go (void)
{
  g_autoptr (FxVolume) volume = fx_test_volume (fx_test_template ("pc-360"));
  g_autoptr (GFile) young = NULL;
  g_autoptr (GFile) old = NULL;
  g_autoptr (GFile) folder = NULL;
  g_autoptr (GFile) released = NULL;

  fx_test_put (&volume, "A.BIN", 10);
  young = fx_drag_cache_extract (volume, fx_test_entry (volume, "A.BIN"), NULL);
  old = fx_drag_cache_extract (volume, fx_test_entry (volume, "A.BIN"), NULL);
  folder = g_file_get_parent (old);
  released = g_file_resolve_relative_path (folder, "../LEFT.BIN");
  g_assert_true (g_file_set_contents (g_file_peek_path (released), "left by version 0.1", -1, NULL));
  make_old (released);
  make_old (old);
  make_old (folder);
  fx_drag_cache_remove_old ();
  g_assert_cmpuint (count_dragged (), ==, 1);
  fx_test_assert_host_file (g_file_peek_path (young), 10);
  fx_drag_cache_remove (young);
  g_assert_cmpuint (count_dragged (), ==, 0);
}

int
main (int argc, char **argv)
{
  fx_test_window_init (&argc, &argv);
  g_assert_nonnull (g_getenv ("FX_HAS_DISPLAY"));
  g_test_add_func ("/window-queue/actions-then-save", test_actions_then_save);
  g_test_add_func ("/window-queue/go-to-follows-the-edit", test_go_to_follows_the_edit);
  g_test_add_func ("/window-queue/fill-and-paste", test_fill_and_paste_leave_the_main_thread);
  g_test_add_func ("/window-queue/keys-then-save", test_keys_then_save);
  g_test_add_func ("/window-queue/undo-behind-first-edit", test_undo_behind_first_edit);
  g_test_add_func ("/window-queue/typing-in-a-file-while-listing", test_typing_in_a_file_while_listing);
  g_test_add_data_func ("/window-queue/closing-the-tab-asks", NULL, test_closing_asks_about_the_edit);
  g_test_add_data_func ("/window-queue/closing-the-window-asks", "", test_closing_asks_about_the_edit);
  g_test_add_func ("/window-queue/window-destroyed-during-edit", test_window_destroyed_during_edit);
  g_test_add_func ("/window-queue/cancel", test_cancel);
  g_test_add_func ("/window-queue/file-list-changes-little", test_file_list_changes_little);
  g_test_add_func ("/window-queue/dragged-file-goes-with-its-disk", test_dragged_file_goes_with_its_disk);
  g_test_add_func ("/window-queue/old-dragged-files-go", test_old_dragged_files_go);
  return fx_test_window_run ();
}
