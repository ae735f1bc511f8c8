#include "app/fx-saving.h"

#include "app/fx-chooser.h"
#include "app/fx-loss-report.h"
#include "app/fx-message.h"
#include "app/fx-settings.h"
#include "app/fx-window.h"
#include "model/fx-text.h"

#define RETRY_MS 50

typedef struct
{
  FxEditor *editor;
  FxDocument *document;
  FxSavedFunc func;
  gpointer data;
  GFile *file;
  const FxFormat *format;

  /* Fixed when the work starts: edits may go on meanwhile. */
  FxDisk *disk;
  guint version;
  GCancellable *cancellable;
  FxExport *export;
  FxSnapshot *known;
  FxCommit commit;
} Saving;

static void choose_format (Saving *saving);
static void commit (Saving *saving);

static Saving *
start_saving (FxEditor *editor, FxSavedFunc func, gpointer data)
{
  Saving *saving = g_new (Saving, 1);

  *saving = (Saving){ g_object_ref (editor), g_object_ref (fx_panel_get_document (FX_PANEL (editor))), func, data };
  /* A save that is under way is finished even if the window closes. */
  g_application_hold (g_application_get_default ());
  return saving;
}

static void
stop_work (Saving *saving)
{
  if (saving->cancellable != NULL)
    fx_editor_set_work (saving->editor, NULL, NULL);
  g_clear_object (&saving->cancellable);
  g_clear_pointer (&saving->export, fx_export_free);
  g_clear_pointer (&saving->known, fx_snapshot_unref);
  fx_commit_clear (&saving->commit);
  g_clear_pointer (&saving->disk, fx_disk_unref);
}

static void
finish (Saving *saving, gboolean saved)
{
  stop_work (saving);
  if (saving->func != NULL)
    saving->func (saved && !fx_document_is_modified (saving->document), saving->data);
  g_clear_object (&saving->file);
  g_object_unref (saving->document);
  g_object_unref (saving->editor);
  g_free (saving);
  g_application_release (g_application_get_default ());
}

/* NULL once the tab has been closed. */
static FxWindow *
get_window (const Saving *saving)
{
  return FX_WINDOW (gtk_widget_get_root (GTK_WIDGET (saving->editor)));
}

/* Every question here has these answers, in this order, or some of them. */
enum
{
  ANSWER_CANCEL,
  ANSWER_GO_ON,
  ANSWER_SAVE_AS
};

static void
answered_cb (guint answer, gpointer data)
{
  Saving *saving = data;

  if (answer == ANSWER_GO_ON)
    commit (saving);
  else if (answer == ANSWER_SAVE_AS && get_window (saving) != NULL)
    {
      stop_work (saving);
      choose_format (saving);
    }
  else
    finish (saving, FALSE);
}

static void
failure_answered_cb (guint answer, gpointer saving)
{
  answered_cb (answer == 1 ? ANSWER_SAVE_AS : ANSWER_CANCEL, saving);
}

static void
fail (Saving *saving, const GError *error)
{
  const FxAnswer answers[] = { { _ ("_Close") }, { _ ("Save _As…") }, { NULL } };
  g_autofree char *body = g_error_matches (error, G_IO_ERROR, G_IO_ERROR_PENDING)
                              ? g_strdup (error->message)
                              : g_strdup_printf (_ ("%s\n\nThe file is as it was."), error->message);
  gboolean is_cancelled = g_error_matches (error, G_IO_ERROR, G_IO_ERROR_CANCELLED);

  stop_work (saving);
  if (get_window (saving) == NULL && !is_cancelled)
    g_printerr ("%s\n", error->message);
  if (get_window (saving) == NULL || is_cancelled)
    finish (saving, FALSE);
  else
    fx_message_ask (GTK_WIDGET (saving->editor), _ ("Could Not Save"), body, NULL, answers, failure_answered_cb,
                    saving);
}

static void
ask_to_force (Saving *saving, const GError *error)
{
  const FxAnswer answers[] = {
    { _ ("_Cancel") }, { _ ("Save _Anyway"), ADW_RESPONSE_DESTRUCTIVE }, { _ ("_Save As…") }, { NULL }
  };
  g_autofree char *body =
      g_strdup_printf (_ ("%s.\n\nSaving puts the disk in this window in its place."), error->message);

  saving->commit.is_forced = TRUE;
  fx_message_ask (GTK_WIDGET (saving->editor), _ ("Check Before Saving"), body, NULL, answers, answered_cb, saving);
}

static void
run_in_thread (Saving *saving, GTaskThreadFunc work, GAsyncReadyCallback done)
{
  g_autoptr (GTask) task = g_task_new (NULL, saving->cancellable, done, saving);

  /* A file that has been replaced is saved, even if Cancel came just then. */
  g_task_set_check_cancellable (task, FALSE);
  g_task_set_task_data (task, saving, NULL);
  g_task_run_in_thread (task, work);
}

static void
commit_in_thread (GTask *task, gpointer source, gpointer data, GCancellable *cancellable)
{
  Saving *saving = data;
  GError *error = NULL;

  if (fx_export_commit (saving->export, &saving->commit, cancellable, &error))
    g_task_return_boolean (task, TRUE);
  else
    g_task_return_error (task, error);
}

static void
announce (const Saving *saving)
{
  gboolean lost_detail = saving->export->losses->len > 0;
  g_autofree char *name = saving->commit.backup != NULL ? g_file_get_basename (saving->commit.backup) : NULL;
  g_autofree char *shown = name != NULL ? fx_text_escape (name, -1) : NULL;
  const char *outcome = lost_detail ? _ ("Saved, without some of the detail") : _ ("Saved");
  /* Translators: The first is “Saved”, and the second the name of a file. */
  g_autofree char *message =
      shown != NULL ? g_strdup_printf (_ ("%s. The original is kept as %s"), outcome, shown) : g_strdup (outcome);

  fx_window_notify (get_window (saving), message, lost_detail ? "win.show-report" : NULL);
}

static void
committed_cb (GObject *source, GAsyncResult *result, gpointer data)
{
  Saving *saving = data;
  g_autoptr (GError) error = NULL;

  if (!g_task_propagate_boolean (G_TASK (result), &error))
    {
      if (g_error_matches (error, G_IO_ERROR, G_IO_ERROR_WRONG_ETAG) && get_window (saving) != NULL)
        ask_to_force (saving, error);
      else
        fail (saving, error);
      return;
    }
  fx_document_mark_saved (saving->document, saving->version, saving->disk, saving->file, saving->format,
                          saving->commit.written);
  g_object_set_data_full (G_OBJECT (saving->editor), "losses", g_array_ref (saving->export->losses),
                          (GDestroyNotify) g_array_unref);
  if (get_window (saving) != NULL)
    announce (saving);
  finish (saving, TRUE);
}

static void
commit (Saving *saving)
{
  run_in_thread (saving, commit_in_thread, committed_cb);
}

static void
ask_consent (Saving *saving)
{
  const FxAnswer answers[] = { { _ ("_Cancel") },
                               { _ ("Save _Anyway"), ADW_RESPONSE_DESTRUCTIVE },
                               { _ ("Other _Format…"), ADW_RESPONSE_SUGGESTED },
                               { NULL } };
  g_autofree char *body = g_strdup_printf (_ ("%s cannot hold all that is on this disk."), _ (saving->format->name));
  GtkWidget *box = gtk_box_new (GTK_ORIENTATION_VERTICAL, 6);

  gtk_box_append (GTK_BOX (box), fx_loss_report_new (saving->export->losses));
  gtk_box_append (GTK_BOX (box), fx_keepers_label_new (saving->disk, saving->format));
  fx_message_ask (GTK_WIDGET (saving->editor), _ ("Content Would Be Lost"), body, box, answers, answered_cb, saving);
}

static void
prepare_in_thread (GTask *task, gpointer source, gpointer data, GCancellable *cancellable)
{
  const Saving *saving = data;
  g_autofree char *name = fx_export_dup_name (saving->file, saving->commit.opened);
  GError *error = NULL;
  FxExport *export = fx_export_prepare (saving->disk, saving->format, name, cancellable, &error);

  if (export != NULL)
    g_task_return_pointer (task, export, (GDestroyNotify) fx_export_free);
  else
    g_task_return_error (task, error);
}

static void
prepared_cb (GObject *source, GAsyncResult *result, gpointer data)
{
  Saving *saving = data;
  g_autoptr (GError) error = NULL;

  saving->export = g_task_propagate_pointer (G_TASK (result), &error);
  if (saving->export == NULL)
    fail (saving, error);
  else if (!fx_losses_have_content (saving->export->losses))
    commit (saving);
  else if (get_window (saving) != NULL)
    ask_consent (saving);
  else
    finish (saving, FALSE);
}

/* Saves take turns, so that an earlier one never lands on top of a later. */
static gboolean
prepare_cb (gpointer data)
{
  Saving *saving = data;
  const FxImage *opened = fx_document_get_opened (saving->document);

  if (fx_editor_is_working (saving->editor))
    return G_SOURCE_CONTINUE;
  saving->disk = fx_disk_ref (fx_document_get_disk (saving->document));
  saving->version = fx_document_get_version (saving->document);
  if (fx_document_get_snapshot (saving->document) != NULL)
    saving->known = fx_snapshot_ref (fx_document_get_snapshot (saving->document));
  saving->commit = (FxCommit){ .file = saving->file,
                               .known = saving->known,
                               .original = fx_document_get_image (saving->document)->snapshot,
                               .keeps_backup = g_settings_get_boolean (fx_settings_get (), "keep-backups"),
                               .is_interactive = TRUE };
  if (opened != NULL && opened->format == saving->format &&
      fx_file_is_same (saving->file, fx_document_get_file (saving->document)))
    saving->commit.opened = opened;
  saving->cancellable = g_cancellable_new ();
  fx_editor_set_work (saving->editor, _ ("Saving…"), saving->cancellable);
  run_in_thread (saving, prepare_in_thread, prepared_cb);
  return G_SOURCE_REMOVE;
}

static void
prepare (Saving *saving, GFile *file, const FxFormat *format)
{
  g_set_object (&saving->file, file);
  saving->format = format;
  if (prepare_cb (saving) == G_SOURCE_CONTINUE)
    g_timeout_add (RETRY_MS, prepare_cb, saving);
}

static void
file_chosen_cb (GListModel *files, gpointer data)
{
  Saving *saving = data;
  g_autoptr (GFile) file = files != NULL ? g_list_model_get_item (files, 0) : NULL;
  g_autofree char *name = file != NULL ? fx_export_dup_name (file, NULL) : NULL;
  const FxFormat *by_suffix =
      name != NULL ? fx_export_choose_format (name, fx_document_get_disk (saving->document), saving->format, NULL)
                   : NULL;

  /* A suffix that names another format is the user's later word. */
  if (file != NULL)
    prepare (saving, file, by_suffix != NULL ? by_suffix : saving->format);
  else
    finish (saving, FALSE);
}

static void
format_picked_cb (Saving *saving, const FxFormat *format)
{
  g_autofree char *stem = g_strdup (fx_document_get_name (saving->document));
  g_autofree char *name = NULL;

  if (format == NULL || get_window (saving) == NULL)
    {
      finish (saving, FALSE);
      return;
    }
  if (fx_document_get_file (saving->document) != NULL && strrchr (stem, '.') != NULL)
    *strrchr (stem, '.') = '\0';
  name = g_strconcat (g_strdelimit (stem, "/", '-'), ".", format->suffixes[0], NULL);
  saving->format = format;
  fx_chooser_run (GTK_WIDGET (saving->editor), _ ("Save As"), FX_CHOOSE_NEW_FILE,
                  fx_document_get_file (saving->document), name, file_chosen_cb, saving);
}

static void
choose_format (Saving *saving)
{
  GtkWindow *dialog = fx_format_dialog_new (GTK_WIDGET (saving->editor), fx_document_get_disk (saving->document),
                                            fx_document_get_format (saving->document));

  g_signal_connect_swapped (dialog, "picked", G_CALLBACK (format_picked_cb), saving);
  gtk_window_present (dialog);
}

void
fx_saving_save_as (FxEditor *editor, FxSavedFunc func, gpointer data)
{
  choose_format (start_saving (editor, func, data));
}

void
fx_saving_save (FxEditor *editor, FxSavedFunc func, gpointer data)
{
  Saving *saving = start_saving (editor, func, data);
  GFile *file = fx_document_get_file (saving->document);

  if (file != NULL && fx_document_get_format (saving->document)->save != NULL)
    prepare (saving, file, fx_document_get_format (saving->document));
  else
    choose_format (saving);
}

void
fx_saving_save_to (FxEditor *editor, GFile *file, const FxFormat *format)
{
  prepare (start_saving (editor, NULL, NULL), file, format);
}

void
fx_saving_show_report (FxEditor *editor)
{
  const GArray *losses = g_object_get_data (G_OBJECT (editor), "losses");

  if (losses != NULL)
    fx_message_show (GTK_WIDGET (editor), _ ("Not Kept in the File"),
                     _ ("It is all still in the window, and can be saved in another format."),
                     fx_loss_report_new (losses));
}
