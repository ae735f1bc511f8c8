/* The document's notifications, and the order of its commands while the workers are held back. */
#include "model/decode/fx-disk-decode.h"
#include "model/document/fx-byte-map-edit.h"
#include "model/document/fx-document-compare.h"
#include "model/document/fx-document-edit.h"
#include "model/document/fx-document-selection.h"
#include "model/document/fx-document.h"
#include "model/interfaces/fx-registry.h"
#include "model/volume/fx-volume-read.h"
#include "tests/support/fx-test-volume.h"
#include "tests/support/fx-test-workers.h"

#define FILE_SIZE 2000

static FxDocument *document;
static GPtrArray *notified; /* It holds the names of properties. */
static GString *log_text;
static GThread *main_thread;

static void
notify_cb (GObject *object, GParamSpec *pspec)
{
  g_ptr_array_add (notified, (gpointer) pspec->name);
}

static int
compare_names (gconstpointer a, gconstpointer b)
{
  return strcmp (*(const char *const *) a, *(const char *const *) b);
}

/* @expected has a name for each notification since the last call, in the order of the alphabet. */
#define assert_notified(expected)              \
  G_STMT_START                                 \
  {                                            \
    g_autofree char *names = take_notified (); \
                                               \
    g_assert_cmpstr (names, ==, expected);     \
  }                                            \
  G_STMT_END

static char *
take_notified (void)
{
  char *names;

  g_ptr_array_sort (notified, compare_names);
  g_ptr_array_add (notified, NULL);
  names = g_strjoinv (" ", (char **) notified->pdata);
  g_ptr_array_set_size (notified, 0);
  return names;
}

static FxDocument *
new_document (void)
{
  g_autoptr (FxVolume) volume = fx_test_volume (fx_test_template ("pc-360"));
  g_autoptr (FxImage) image = NULL;

  fx_test_put (&volume, "A.BIN", FILE_SIZE);
  fx_disk_decode (volume->disk, NULL);
  image = fx_image_new (fx_disk_ref (volume->disk), fx_registry_find_format ("edsk", NULL));
  return fx_document_new (image, NULL, "test");
}

static void
start (void)
{
  document = new_document ();
  notified = g_ptr_array_new ();
  log_text = g_string_new (NULL);
  g_signal_connect (document, "notify", G_CALLBACK (notify_cb), NULL);
  g_assert_null (fx_document_get_volume (document));
  fx_test_wait_for_workers ();
  assert_notified ("listing volume");
}

static void
end (void)
{
  fx_test_wait_for_workers ();
  if (document != NULL)
    g_assert_finalize_object (g_steal_pointer (&document));
  g_ptr_array_unref (notified);
  g_string_free (log_text, TRUE);
}

static void
choose_file (void)
{
  fx_document_select_entry (document, fx_test_entry (fx_document_get_volume (document), "A.BIN"));
}

/* It writes as a keystroke does, in the main thread. */
static void
type_byte (FxDocument *target, FxScope scope, guint32 offset, guint8 byte)
{
  g_autoptr (FxByteMap) map = fx_document_map_bytes (target, scope);
  g_autoptr (GError) error = NULL;
  FxDisk *disk = fx_byte_map_write (map, map->data.start + offset, &byte, 1, fx_document_get_checks (target), &error);

  g_assert_no_error (error);
  fx_document_push (target, disk, "Typing", FX_STEP_EDIT);
}

static FxDisk *
add_in_thread (const FxDisk *disk, gpointer name, GError **error)
{
  g_autoptr (FxVolume) volume = fx_volume_new (disk, error);
  FxDisk *added = fx_test_try_put (volume, name, g_str_equal (name, "HUGE.BIN") ? 1000000 : 100, error);

  g_assert_true (g_thread_self () != main_thread);
  if (added != NULL)
    fx_disk_decode (added, NULL);
  return added;
}

static void
added_cb (FxDocument *self, const FxDisk *disk, const GError *error, gpointer name)
{
  g_assert_true ((disk == NULL) != (error == NULL));
  g_string_append_printf (log_text, "%s%s ", disk != NULL ? "+" : "!", (const char *) name);
  if (disk != NULL)
    fx_document_push (self, fx_disk_ref (disk), name, FX_STEP_EDIT);
}

static void
add_cb (gpointer name)
{
  fx_document_edit (document, add_in_thread, added_cb, name);
}

static void
add (const char *name)
{
  fx_document_enqueue (document, FX_WAIT_FOR_EDITS, add_cb, (gpointer) name, NULL);
}

static void
undo_cb (gpointer data)
{
  g_string_append_printf (log_text, "-%s ", fx_document_get_undo_label (document));
  fx_document_undo (document);
}

static void
count_files_cb (gpointer data)
{
  g_assert_true (fx_document_get_volume (document)->disk == fx_document_get_disk (document));
  g_string_append_printf (log_text, "%u ", fx_document_get_volume (document)->entries->len);
}

static void
test_notifies_only_changes (void)
{
  FxSelection selection;

  start ();
  selection = *fx_document_get_selection (document);
  fx_document_select (document, selection);
  fx_document_end_comparison (document);
  assert_notified ("");
  choose_file ();
  assert_notified ("entry selection");
  choose_file ();
  assert_notified ("");

  type_byte (document, FX_SCOPE_SECTOR, 0, 1);
  assert_notified ("disk listing modified undo-label");
  type_byte (document, FX_SCOPE_SECTOR, 0, 2);
  assert_notified ("disk");
  fx_test_wait_for_workers ();
  assert_notified ("entry listing volume");

  fx_document_undo (document);
  assert_notified ("disk listing redo-label");
  fx_document_undo (document);
  assert_notified ("disk modified undo-label");
  fx_document_select (document, selection);
  assert_notified ("entry selection");
  end ();
}

static void
test_notifies_of_saving (void)
{
  g_autofree char *path = NULL;
  g_autofree char *title = NULL;
  g_autoptr (FxImage) image = NULL;
  g_autoptr (GFile) shown = NULL;
  gboolean is_modified;

  start ();
  path = fx_test_save (fx_document_get_disk (document), "imd", "saved.imd");
  image = fx_test_open (path);
  fx_document_mark_unsaved (document);
  assert_notified ("modified");
  for (guint i = 0; i < 2; i++)
    {
      g_autoptr (GFile) file = g_file_new_for_path (path);

      fx_document_mark_saved (document, fx_document_get_version (document), fx_document_get_disk (document), file,
                              image->format, image->snapshot);
      assert_notified (i == 0 ? "file format modified title" : "");
    }
  g_object_get (document, "title", &title, "file", &shown, "modified", &is_modified, NULL);
  g_assert_cmpstr (title, ==, "saved.imd");
  g_assert_cmpstr (g_file_peek_path (shown), ==, path);
  g_assert_false (is_modified);
  end ();
}

static void
test_notifies_of_decoding (void)
{
  start ();
  fx_test_hold_workers ();
  fx_document_push_track (document, fx_cyl_head (30, 0),
                          fx_track_copy (fx_disk_get_track (fx_document_get_disk (document), fx_cyl_head (30, 0))),
                          "Read", FX_STEP_READING);
  assert_notified ("decoding disk listing undo-label");
  fx_test_wait_for_workers ();
  assert_notified ("decoding listing volume");
  end ();
}

static void
test_commands_keep_their_order (void)
{
  const FxDisk *first;

  start ();
  first = fx_document_get_disk (document);
  fx_test_hold_workers ();
  add ("B.BIN");
  add ("C.BIN");
  fx_document_enqueue (document, FX_WAIT_FOR_EDITS, undo_cb, NULL, NULL);
  fx_document_enqueue (document, FX_WAIT_FOR_VOLUME, count_files_cb, NULL, NULL);
  add ("HUGE.BIN");
  add ("D.BIN");
  fx_document_enqueue (document, FX_WAIT_FOR_VOLUME, count_files_cb, NULL, NULL);

  /* All these calls have returned, and only the first edit has even started. */
  g_assert_cmpuint (fx_test_count_workers (), ==, 1);
  g_assert_true (fx_document_get_disk (document) == first);
  assert_notified ("busy");
  fx_test_wait_for_workers ();
  g_assert_cmpstr (log_text->str, ==, "+B.BIN +C.BIN -C.BIN 2 !HUGE.BIN +D.BIN 3 ");
  fx_test_assert_listing (fx_document_get_volume (document), "A.BIN B.BIN D.BIN");
  g_assert_false (fx_document_is_busy (document));
  end ();
}

static void
test_edit_brings_its_listing (void)
{
  start ();
  add ("B.BIN");
  fx_test_wait_for_workers ();
  assert_notified ("busy busy disk modified undo-label volume");
  end ();
}

static void
add_three_cb (gpointer data)
{
  add ("C.BIN");
  add ("D.BIN");
  add ("E.BIN");
}

static void
test_nested_commands_go_first (void)
{
  start ();
  add ("B.BIN");
  fx_document_enqueue (document, FX_WAIT_FOR_EDITS, add_three_cb, NULL, NULL);
  add ("F.BIN");
  fx_test_wait_for_workers ();
  g_assert_cmpstr (log_text->str, ==, "+B.BIN +C.BIN +D.BIN +E.BIN +F.BIN ");
  end ();
}

static void
type_cb (gpointer byte)
{
  type_byte (document, FX_SCOPE_SECTOR, 0, GPOINTER_TO_UINT (byte));
}

static void
select_sector (guint number)
{
  const FxSector *sector = fx_test_sector (fx_document_get_disk (document), 20, 0, number);

  fx_document_select (document, fx_selection_for_sector (fx_cyl_head (20, 0), sector, (FxRange){ 0, 1 }));
}

static void
test_selection_waits (void)
{
  start ();
  select_sector (1);
  fx_test_hold_workers ();
  add ("B.BIN");
  fx_document_enqueue (document, FX_WAIT_FOR_EDITS, type_cb, GUINT_TO_POINTER (0x11), NULL);
  select_sector (2);
  fx_document_enqueue (document, FX_WAIT_FOR_EDITS, type_cb, GUINT_TO_POINTER (0x22), NULL);
  fx_test_wait_for_workers ();
  g_assert_cmphex (fx_test_sector (fx_document_get_disk (document), 20, 0, 1)->values.data[0], ==, 0x11);
  g_assert_cmphex (fx_test_sector (fx_document_get_disk (document), 20, 0, 2)->values.data[0], ==, 0x22);
  fx_test_assert_listing (fx_document_get_volume (document), "A.BIN B.BIN");
  end ();
}

static void
test_stale_volume_only_shows (void)
{
  g_autoptr (FxByteMap) map = NULL;
  g_autoptr (FxByteMap) erased = NULL;
  g_autoptr (GError) error = NULL;

  start ();
  choose_file ();
  fx_test_hold_workers ();
  type_byte (document, FX_SCOPE_FILE, 700, 0x5a);
  g_assert_cmpstr (fx_document_get_entry (document)->path, ==, "A.BIN");
  g_assert_true (fx_document_must_wait (document, FX_WAIT_FOR_VOLUME));
  g_assert_false (fx_document_must_wait (document, FX_WAIT_FOR_EDITS));
  map = fx_document_map_bytes (document, FX_SCOPE_FILE);
  g_assert_cmpuint (map->bytes->len, ==, FILE_SIZE);
  g_assert_cmphex (map->bytes->data[700], ==, 0x5a);
  g_assert_null (fx_byte_map_write (map, 0, (const guint8 *) "x", 1, fx_document_get_checks (document), &error));
  g_assert_error (error, FX_ERROR, FX_ERROR_INVALID);

  /* The listing now names sectors that are gone. */
  fx_document_push_track (document, fx_document_get_selection (document)->place, fx_track_new (), "Erase",
                          FX_STEP_EDIT);
  erased = fx_document_map_bytes (document, FX_SCOPE_FILE);
  g_assert_null (fx_byte_map_get_span (erased, 0)->layout);
  end ();
}

static void
test_edit_never_undoes_a_later_step (void)
{
  start ();
  select_sector (1);
  fx_test_hold_workers ();
  add ("B.BIN");
  type_byte (document, FX_SCOPE_SECTOR, 0, 0x33);
  fx_test_wait_for_workers ();
  g_assert_cmpstr (log_text->str, ==, "!B.BIN ");
  g_assert_cmphex (fx_document_get_sector (document)->values.data[0], ==, 0x33);
  end ();
}

static void
test_released_during_work (void)
{
  start ();
  fx_test_hold_workers ();
  add ("B.BIN");
  add ("C.BIN");
  g_object_add_weak_pointer (G_OBJECT (document), (gpointer *) &document);
  g_object_unref (document);
  fx_test_wait_for_workers ();
  g_assert_cmpstr (log_text->str, ==, "+B.BIN +C.BIN ");
  g_assert_null (document);
  end ();

  /* A listing and a comparison do not keep it alive. */
  start ();
  fx_test_hold_workers ();
  type_byte (document, FX_SCOPE_SECTOR, 100, 1);
  fx_document_compare (document, fx_document_get_saved_disk (document), "saved", NULL);
  g_assert_finalize_object (g_steal_pointer (&document));
  end ();
}

static void
test_comparison_follows_both (void)
{
  FxDocument *other = new_document ();
  FxComparison *comparison;

  start ();
  fx_document_compare (document, fx_document_get_disk (other), "other", other);
  fx_document_compare (other, fx_document_get_disk (document), "test", document);
  assert_notified ("comparison");
  comparison = g_object_ref (fx_document_get_comparison (document));
  g_signal_connect (comparison, "notify", G_CALLBACK (notify_cb), NULL);
  fx_test_wait_for_workers ();
  assert_notified ("diff");

  /* Only a new disk is a reason to compare again. */
  fx_document_mark_unsaved (other);
  g_assert_cmpuint (fx_test_count_workers (), ==, 0);
  fx_document_push_track (other, fx_cyl_head (30, 0), fx_track_new (), "Erase", FX_STEP_EDIT);
  fx_test_wait_for_workers ();
  assert_notified ("diff");
  g_assert_true (fx_document_step_difference (document, FALSE));
  g_assert_finalize_object (other);

  fx_document_push_track (document, fx_cyl_head (31, 0), fx_track_new (), "Erase", FX_STEP_EDIT);
  fx_test_wait_for_workers ();
  g_assert_cmpuint (fx_comparison_get_diff (comparison)->n_tracks, >=, 2);
  fx_document_end_comparison (document);
  g_assert_finalize_object (comparison);
  end ();
}

int
main (int argc, char **argv)
{
  fx_test_init (&argc, &argv);
  main_thread = g_thread_self ();
  g_test_add_func ("/document-queue/notifies-only-changes", test_notifies_only_changes);
  g_test_add_func ("/document-queue/notifies-of-saving", test_notifies_of_saving);
  g_test_add_func ("/document-queue/notifies-of-decoding", test_notifies_of_decoding);
  g_test_add_func ("/document-queue/commands-keep-their-order", test_commands_keep_their_order);
  g_test_add_func ("/document-queue/edit-brings-its-listing", test_edit_brings_its_listing);
  g_test_add_func ("/document-queue/nested-commands-go-first", test_nested_commands_go_first);
  g_test_add_func ("/document-queue/selection-waits", test_selection_waits);
  g_test_add_func ("/document-queue/stale-volume-only-shows", test_stale_volume_only_shows);
  g_test_add_func ("/document-queue/edit-never-undoes-a-later-step", test_edit_never_undoes_a_later_step);
  g_test_add_func ("/document-queue/released-during-work", test_released_during_work);
  g_test_add_func ("/document-queue/comparison-follows-both", test_comparison_follows_both);
  return g_test_run ();
}
