/* Editing, undoing and closing while the model's workers run. build-aux/test-threads runs this under ThreadSanitizer.
 */
#include "model/document/drafts/fx-autosaver.h"
#include "model/document/drafts/fx-draft-store.h"
#include "model/document/drafts/fx-draft.h"
#include "model/document/fx-comparison.h"
#include "model/document/fx-document-compare.h"
#include "model/document/fx-document-edit.h"
#include "model/findings/fx-findings.h"
#include "tests/support/fx-test-shell.h"
#include "tests/support/fx-test-workers.h"

#define N_TRACKS 6

static const FxTrack *
get_track (const FxDisk *disk, guint cylinder)
{
  return fx_disk_get_track (disk, fx_cyl_head (cylinder, 0));
}

/* Flux from a file, so that it is unpacked and decoded only on demand. */
static char *
save_capture (const char *format, const char *name)
{
  g_autoptr (FxDisk) disk = fx_test_disk (N_TRACKS, 1);

  for (guint i = 0; i < N_TRACKS; i++)
    fx_disk_set_track (disk, fx_cyl_head (i, 0), fx_test_capture (get_track (disk, i), 2, 0.05, i));
  return fx_test_save (disk, format, name);
}

static FxDocument *
open_document (const char *path)
{
  g_autoptr (GFile) file = g_file_new_for_path (path);
  g_autoptr (FxImage) image = fx_test_open (path);
  g_autoptr (FxDisk) fresh = fx_disk_copy (image->disk);
  FxDocument *document = fx_document_new (image, file, NULL);

  /* Opening may have decoded some tracks, which would leave the workers nothing to do. */
  for (guint i = 0; i < N_TRACKS; i++)
    fx_disk_set_track (fresh, fx_cyl_head (i, 0), fx_track_copy (get_track (fresh, i)));
  fx_document_push (document, g_steal_pointer (&fresh), "Read", FX_STEP_READING);
  return document;
}

static void
write_byte (FxDocument *document, guint cylinder, guint8 value)
{
  const FxDisk *disk = fx_document_get_disk (document);
  g_autoptr (GError) error = NULL;
  FxTrack *track = fx_edit_write (get_track (disk, cylinder), fx_test_sector (disk, cylinder, 0, 1), 0, &value, 1,
                                  fx_document_get_checks (document)[FX_RECORD_DATA], &error);

  g_assert_no_error (error);
  fx_document_push_track (document, fx_cyl_head (cylinder, 0), track, "Write", FX_STEP_EDIT);
}

static guint8
read_byte (const FxDisk *disk, guint cylinder)
{
  return fx_test_sector (disk, cylinder, 0, 1)->values.data[0];
}

static void
run_pending (void)
{
  while (g_main_context_iteration (NULL, FALSE))
    continue;
}

static void
test_edit_and_undo (void)
{
  g_autofree char *path = save_capture ("scp", "a.scp");
  g_autoptr (FxDocument) document = open_document (path);
  g_autoptr (FxDocument) other = open_document (path);
  FxAutosaver *autosaver = fx_autosaver_new (document, NULL);
  g_autoptr (GPtrArray) drafts = NULL;
  g_autoptr (FxDraft) draft = NULL;

  fx_document_compare (document, fx_document_get_disk (other), "other", other);
  for (guint i = 0; i < 2 * N_TRACKS; i++)
    {
      write_byte (document, i % N_TRACKS, i);
      write_byte (document, 0, 0xff);
      fx_document_undo (document);
      if (i % 3 == 0)
        write_byte (other, i % N_TRACKS, i);
      run_pending ();
    }
  while (fx_autosaver_is_behind (autosaver))
    g_main_context_iteration (NULL, TRUE);
  fx_autosaver_free (autosaver);
  drafts = fx_draft_store_list_abandoned ();
  draft = fx_draft_store_read (drafts->pdata[0], NULL);
  for (guint i = 0; i < N_TRACKS; i++)
    g_assert_cmpuint (read_byte (draft->disk, i), ==, N_TRACKS + i);
  fx_draft_store_remove (drafts->pdata[0]);
  fx_test_wait_for_workers ();
}

static void
test_close (void)
{
  g_autofree char *path = save_capture ("kryoflux", "t00.0.raw");

  for (guint round = 0; round < 6; round++)
    {
      FxDocument *document = open_document (path);
      FxAutosaver *autosaver = fx_autosaver_new (document, NULL);

      g_object_add_weak_pointer (G_OBJECT (document), (gpointer *) &document);
      fx_document_compare (document, fx_document_get_saved_disk (document), "saved", NULL);
      write_byte (document, round, 0x41);
      /* Half of the time, the draft is being written. */
      if (round % 2 == 1)
        g_usleep (G_USEC_PER_SEC / 3);
      g_main_context_iteration (NULL, FALSE);
      fx_autosaver_discard (autosaver);
      g_object_unref (document);
      g_assert_null (document);
    }
  fx_test_wait_for_workers ();
  fx_test_expect_shell ("find . -path './state/fluxlens/drafts/*'", "");
}

static gpointer
save_in_thread (gpointer data)
{
  g_autoptr (FxDisk) disk = data;

  return fx_test_save (disk, "kryoflux", "saved00.0.raw");
}

static gpointer
examine_in_thread (gpointer data)
{
  g_autoptr (FxDisk) disk = data;

  g_ptr_array_unref (fx_findings_collect (disk, NULL));
  return NULL;
}

/* Each worker has the disk as it was when it started, and shares its tracks with all the others. */
static void
test_save_and_examine (void)
{
  g_autofree char *path = save_capture ("scp", "a.scp");
  FxDocument *document = open_document (path);
  g_autoptr (FxImage) image = NULL;
  g_autofree char *saved = NULL;
  GThread *threads[3];

  write_byte (document, 1, 0x41);
  threads[0] = g_thread_new ("save", save_in_thread, fx_disk_ref (fx_document_get_disk (document)));
  for (guint i = 1; i < G_N_ELEMENTS (threads); i++)
    {
      threads[i] = g_thread_new ("examine", examine_in_thread, fx_disk_ref (fx_document_get_disk (document)));
      write_byte (document, 1, 0x42);
      fx_document_undo (document);
    }
  g_object_unref (document);
  saved = g_thread_join (threads[0]);
  for (guint i = 1; i < G_N_ELEMENTS (threads); i++)
    g_thread_join (threads[i]);
  image = fx_test_open (saved);
  g_assert_cmpuint (read_byte (image->disk, 1), ==, 0x41);
  fx_test_wait_for_workers ();
}

int
main (int argc, char **argv)
{
  g_autofree char *state = NULL;

  fx_test_init (&argc, &argv);
  state = fx_test_path ("state");
  g_setenv ("XDG_STATE_HOME", state, TRUE);
  g_test_add_func ("/threads/edit-and-undo", test_edit_and_undo);
  g_test_add_func ("/threads/close", test_close);
  g_test_add_func ("/threads/save-and-examine", test_save_and_examine);
  return g_test_run ();
}
