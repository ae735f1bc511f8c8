#include "model/document/fx-disk-decoder.h"

#include "model/base/fx-progress.h"
#include "model/decode/fx-decode.h"
#include "model/decode/fx-disk-decode.h"
#include "model/volume/fx-volume-read.h"

struct _FxDiskDecoder
{
  GObject parent_instance;

  FxDisk *disk;              /* It is NULL when there is no work. */
  GCancellable *cancellable; /* Finalizing cancels it, so a task that succeeds finds the decoder still there. */
  gboolean is_decoding;
  gulong progress_handler;
  FxVolume *volume;
};

enum
{
  DECODED,
  LISTED,
  N_SIGNALS
};

static guint signals[N_SIGNALS];

G_DEFINE_FINAL_TYPE (FxDiskDecoder, fx_disk_decoder, G_TYPE_OBJECT)

gboolean
fx_disk_is_decoded (const FxDisk *disk)
{
  g_return_val_if_fail (disk != NULL, FALSE);

  for (guint i = 0; i < disk->slots->len; i++)
    if (fx_track_peek_layout (fx_disk_get_slot (disk, i)->track) == NULL)
      return FALSE;
  return TRUE;
}

static void
stop (FxDiskDecoder *self)
{
  g_clear_signal_handler (&self->progress_handler, self->cancellable);
  g_cancellable_cancel (self->cancellable);
  g_clear_object (&self->cancellable);
  g_clear_pointer (&self->disk, fx_disk_unref);
  self->is_decoding = FALSE;
}

static void
run_in_thread (FxDiskDecoder *self, GTaskThreadFunc work, GAsyncReadyCallback done)
{
  g_autoptr (GTask) task = g_task_new (NULL, self->cancellable, done, self);

  g_task_set_task_data (task, fx_disk_ref (self->disk), (GDestroyNotify) fx_disk_unref);
  g_task_run_in_thread (task, work);
}

static void
list_in_thread (GTask *task, gpointer source, gpointer disk, GCancellable *cancellable)
{
  FxVolume *volume = g_cancellable_is_cancelled (cancellable) ? NULL : fx_volume_new (disk, NULL);

  g_task_return_pointer (task, volume, volume != NULL ? (GDestroyNotify) fx_volume_unref : NULL);
}

static void
listed_cb (GObject *source, GAsyncResult *result, gpointer self)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (FxVolume) volume = g_task_propagate_pointer (G_TASK (result), &error);

  if (error != NULL)
    return;
  fx_disk_decoder_set_volume (self, volume);
  g_signal_emit (self, signals[LISTED], 0);
}

static void
progress_cb (FxDiskDecoder *self)
{
  g_signal_emit (self, signals[DECODED], 0);
}

static void
decode_in_thread (GTask *task, gpointer source, gpointer disk, GCancellable *cancellable)
{
  fx_disk_decode (disk, cancellable);
  g_task_return_boolean (task, TRUE);
}

static void
decoded_cb (GObject *source, GAsyncResult *result, gpointer data)
{
  FxDiskDecoder *self = data;

  if (!g_task_propagate_boolean (G_TASK (result), NULL))
    return;
  self->is_decoding = FALSE;
  g_clear_signal_handler (&self->progress_handler, self->cancellable);
  run_in_thread (self, list_in_thread, listed_cb);
  g_signal_emit (self, signals[DECODED], 0);
}

void
fx_disk_decoder_start (FxDiskDecoder *self, const FxDisk *disk)
{
  g_return_if_fail (FX_IS_DISK_DECODER (self));
  g_return_if_fail (disk != NULL);

  stop (self);
  self->disk = fx_disk_ref (disk);
  self->cancellable = fx_progress_new ();
  self->is_decoding = !fx_disk_is_decoded (disk);
  if (self->is_decoding)
    {
      self->progress_handler =
          g_signal_connect_swapped (self->cancellable, "notify::fraction", G_CALLBACK (progress_cb), self);
      run_in_thread (self, decode_in_thread, decoded_cb);
    }
  else
    run_in_thread (self, list_in_thread, listed_cb);
}

void
fx_disk_decoder_set_volume (FxDiskDecoder *self, const FxVolume *volume)
{
  g_return_if_fail (FX_IS_DISK_DECODER (self));

  stop (self);
  if (volume == self->volume)
    return;
  g_clear_pointer (&self->volume, fx_volume_unref);
  self->volume = volume != NULL ? fx_volume_ref (volume) : NULL;
}

gboolean
fx_disk_decoder_is_decoding (FxDiskDecoder *self)
{
  g_return_val_if_fail (FX_IS_DISK_DECODER (self), FALSE);

  return self->is_decoding;
}

gboolean
fx_disk_decoder_is_listing (FxDiskDecoder *self)
{
  g_return_val_if_fail (FX_IS_DISK_DECODER (self), FALSE);

  return self->disk != NULL;
}

const FxVolume *
fx_disk_decoder_get_volume (FxDiskDecoder *self)
{
  g_return_val_if_fail (FX_IS_DISK_DECODER (self), NULL);

  return self->volume;
}

FxDiskDecoder *
fx_disk_decoder_new (void)
{
  return g_object_new (FX_TYPE_DISK_DECODER, NULL);
}

static void
fx_disk_decoder_finalize (GObject *object)
{
  FxDiskDecoder *self = FX_DISK_DECODER (object);

  stop (self);
  g_clear_pointer (&self->volume, fx_volume_unref);
  G_OBJECT_CLASS (fx_disk_decoder_parent_class)->finalize (object);
}

static void
fx_disk_decoder_class_init (FxDiskDecoderClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = fx_disk_decoder_finalize;
  signals[DECODED] =
      g_signal_new ("decoded", FX_TYPE_DISK_DECODER, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
  signals[LISTED] =
      g_signal_new ("listed", FX_TYPE_DISK_DECODER, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
}

static void
fx_disk_decoder_init (FxDiskDecoder *self)
{
}
