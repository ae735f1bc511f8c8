#include "app/actions/fx-report-actions.h"

#include "app/actions/fx-actions.h"

#include "model/base/fx-progress.h"
#include "model/storage/fx-replace.h"
#include "widgets/paint/fx-report.h"

typedef struct
{
  FxDisk *disk;
  FxImage *image;
  char *name;
  GFile *file;
} Job;

static void
free_job (gpointer data)
{
  Job *job = data;

  fx_disk_unref (job->disk);
  fx_image_unref (job->image);
  g_object_unref (job->file);
  g_free (job->name);
  g_free (job);
}

static void
write_in_thread (GTask *task, gpointer source, gpointer data, GCancellable *cancellable)
{
  const Job *job = data;
  g_autoptr (FxReplacement) replacement = fx_replacement_new ();
  GError *error = NULL;
  g_autoptr (GBytes) page = fx_report_write (job->disk, job->image, job->name, cancellable, &error);

  if (page != NULL && fx_replacement_stage (replacement, job->file, page, &error) &&
      fx_replacement_commit (replacement, &error))
    g_task_return_boolean (task, TRUE);
  else
    g_task_return_error (task, error);
}

static void
written_cb (GObject *source, GAsyncResult *result, gpointer data)
{
  g_autoptr (FxEditor) editor = data;
  FxDocument *document = fx_panel_get_document (FX_PANEL (editor));
  g_autoptr (GError) error = NULL;

  g_task_propagate_boolean (G_TASK (result), &error);
  fx_editor_set_work (editor, NULL, NULL);
  if (document != NULL && !g_error_matches (error, G_IO_ERROR, G_IO_ERROR_CANCELLED))
    fx_document_give_notice (document, error != NULL ? error->message : _ ("The report has been written"));
  g_application_release (g_application_get_default ());
}

static void
choose_page (FxRequest *request)
{
  g_autofree char *name = g_strconcat (fx_document_get_name (request->document), ".html", NULL);

  fx_request_choose (request, FX_CHOOSE_NEW_FILE, name);
}

static gboolean
export_report (FxRequest *request, GError **error)
{
  g_autoptr (GCancellable) cancellable = fx_progress_new ();
  g_autoptr (GTask) task = NULL;
  Job *job;

  if (fx_editor_is_working (request->editor))
    return fx_fail (error, FX_ERROR_INVALID, _ ("Other work is under way. Export the report once it is done."));
  job = g_new (Job, 1);
  *job = (Job){
    .disk = fx_disk_ref (request->disk),
    .image = fx_image_ref (fx_document_get_image (request->document)),
    .name = g_strdup (fx_document_get_name (request->document)),
    .file = fx_request_dup_file (request),
  };
  task = g_task_new (NULL, cancellable, written_cb, g_object_ref (request->editor));
  g_application_hold (g_application_get_default ());
  fx_editor_set_work (request->editor, _ ("Writing the report…"), cancellable);
  g_task_set_task_data (task, job, free_job);
  g_task_run_in_thread (task, write_in_thread);
  return TRUE;
}

const FxAction fx_report_actions[] = {
  { "export-report", N_ ("Export Report"), FX_NEEDS_DISK, .choose = choose_page, .run = export_report },
  { NULL },
};
