#include "app/jobs/fx-opening.h"

#include "codecs/templates/fx-samples.h"
#include "model/document/drafts/fx-draft-store.h"

/* Opening must leave this much memory for the window, its threads, and saving the other tabs. */
#define WINDOW_MEMORY (256 * FX_MIB)

static void
free_opening (gpointer data)
{
  FxOpening *opening = data;

  g_clear_object (&opening->file);
  g_clear_pointer (&opening->settings, g_hash_table_unref);
  g_free (opening->values);
  g_clear_pointer (&opening->store, fx_draft_store_unref);
  g_clear_pointer (&opening->draft, fx_draft_free);
  g_free (opening);
}

static FxImage *
recover (FxOpening *opening, GCancellable *cancellable, GError **error)
{
  opening->draft = fx_draft_store_read (opening->store, error);
  if (opening->draft == NULL)
    return NULL;
  opening->settings = g_hash_table_ref (opening->draft->guesses);
  return fx_draft_open_image (opening->draft, cancellable);
}

static FxImage *
open_or_create (FxOpening *opening, GCancellable *cancellable, GError **error)
{
  if (opening->store != NULL)
    return recover (opening, cancellable, error);
  if (opening->file != NULL)
    return fx_image_open (opening->file, NULL, opening->settings, cancellable, error);
  return opening->values != NULL ? fx_template_create_image_with (opening->template, opening->values, error)
                                 : fx_template_create_image (opening->template, error);
}

static void
open_in_thread (GTask *task, gpointer source, gpointer data, GCancellable *cancellable)
{
  g_autoptr (FxReservation) reservation = fx_reservation_new (WINDOW_MEMORY);
  GError *error = NULL;
  FxImage *image = open_or_create (data, cancellable, &error);

  fx_reservation_release (reservation);
  if (image != NULL)
    g_task_return_pointer (task, image, (GDestroyNotify) fx_image_unref);
  else
    g_task_return_error (task, error);
}

void
fx_opening_start (const FxOpening *opening, GCancellable *cancellable, GAsyncReadyCallback callback, gpointer data)
{
  g_autoptr (GTask) task = NULL;

  g_return_if_fail (opening != NULL);
  g_return_if_fail (G_IS_CANCELLABLE (cancellable));

  task = g_task_new (NULL, cancellable, callback, data);
  g_task_set_task_data (task, g_memdup2 (opening, sizeof *opening), free_opening);
  g_task_run_in_thread (task, open_in_thread);
}

FxImage *
fx_opening_finish (GAsyncResult *result, const FxOpening **opening, GError **error)
{
  g_return_val_if_fail (G_IS_TASK (result), NULL);
  g_return_val_if_fail (opening != NULL, NULL);

  *opening = g_task_get_task_data (G_TASK (result));
  return g_task_propagate_pointer (G_TASK (result), error);
}
