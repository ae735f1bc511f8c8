/* The object, its properties and its file. Editing, the selection and comparing have files of their own. */
#include "model/base/fx-text.h"
#include "model/document/fx-document-edit.h"
#include "model/document/fx-document-private.h"
#include "model/document/fx-document-selection.h"

enum
{
  PROP_TITLE = 1,
  PROP_FILE,
  PROP_FORMAT,
  PROP_DISK,
  PROP_MODIFIED,
  PROP_DECODING,
  PROP_LISTING,
  PROP_BUSY,
  PROP_UNDO_LABEL,
  PROP_REDO_LABEL,
  PROP_SELECTION,
  PROP_VOLUME,
  PROP_ENTRY,
  PROP_COMPARISON,
  PROP_MERGE,
  N_PROPS
};

/* The first three are in the order of FxDocumentSignals. */
enum
{
  CHANGED,
  DECODED,
  SELECTION_CHANGED,
  NOTICE,
  N_SIGNALS
};

static GParamSpec *properties[N_PROPS];
static guint signals[N_SIGNALS];

G_DEFINE_FINAL_TYPE (FxDocument, fx_document, G_TYPE_OBJECT)

static FxDocumentValues
copy_values (FxDocument *self)
{
  const FxVolume *volume = fx_document_get_volume (self);
  const FxMerge *merge = fx_document_get_merge (self);

  return (FxDocumentValues){
    .title = g_strdup (self->name),
    .file = self->file != NULL ? g_object_ref (self->file) : NULL,
    .format = self->format,
    .disk = fx_disk_ref (fx_document_get_disk (self)),
    .is_modified = fx_document_is_modified (self),
    .is_decoding = fx_document_is_decoding (self),
    .is_listing = fx_document_is_listing (self),
    .is_busy = fx_document_is_busy (self),
    .undo_label = g_strdup (fx_document_get_undo_label (self)),
    .redo_label = g_strdup (fx_document_get_redo_label (self)),
    .selection = self->selection,
    .volume = volume != NULL ? fx_volume_ref (volume) : NULL,
    .entry = fx_document_get_entry (self),
    .comparison = self->comparison != NULL ? g_object_ref (self->comparison) : NULL,
    .merge = merge != NULL ? fx_merge_ref (merge) : NULL,
  };
}

static void
clear_values (FxDocumentValues *values)
{
  g_free (values->title);
  g_clear_object (&values->file);
  g_clear_pointer (&values->disk, fx_disk_unref);
  g_free (values->undo_label);
  g_free (values->redo_label);
  g_clear_pointer (&values->volume, fx_volume_unref);
  g_clear_object (&values->comparison);
  g_clear_pointer (&values->merge, fx_merge_unref);
}

static void
notify_differences (FxDocument *self, const FxDocumentValues *old, const FxDocumentValues *now)
{
  const gboolean differs[N_PROPS] = {
    [PROP_TITLE] = g_strcmp0 (old->title, now->title) != 0,
    [PROP_FILE] = old->file != now->file,
    [PROP_FORMAT] = old->format != now->format,
    [PROP_DISK] = old->disk != now->disk,
    [PROP_MODIFIED] = old->is_modified != now->is_modified,
    [PROP_DECODING] = old->is_decoding != now->is_decoding,
    [PROP_LISTING] = old->is_listing != now->is_listing,
    [PROP_BUSY] = old->is_busy != now->is_busy,
    [PROP_UNDO_LABEL] = g_strcmp0 (old->undo_label, now->undo_label) != 0,
    [PROP_REDO_LABEL] = g_strcmp0 (old->redo_label, now->redo_label) != 0,
    [PROP_SELECTION] = !fx_selection_equal (&old->selection, &now->selection),
    [PROP_VOLUME] = old->volume != now->volume,
    [PROP_ENTRY] = old->entry != now->entry,
    [PROP_COMPARISON] = old->comparison != now->comparison,
    [PROP_MERGE] = old->merge != now->merge,
  };

  for (guint id = PROP_TITLE; id < N_PROPS; id++)
    if (differs[id])
      g_object_notify_by_pspec (G_OBJECT (self), properties[id]);
}

void
fx_document_emit (FxDocument *self, FxDocumentSignals which)
{
  FxDocumentValues old;

  g_return_if_fail (FX_IS_DOCUMENT (self));

  /* A handler may close the document. */
  g_object_ref (self);
  g_object_freeze_notify (G_OBJECT (self));
  if (which & (FX_DOCUMENT_CHANGED | FX_DOCUMENT_DECODED))
    g_clear_pointer (&self->missing, g_array_unref);
  old = self->notified;
  self->notified = copy_values (self);
  notify_differences (self, &old, &self->notified);
  for (guint i = 0; i < NOTICE; i++)
    if (which & 1U << i)
      g_signal_emit (self, signals[i], 0);
  g_object_thaw_notify (G_OBJECT (self));
  clear_values (&old);
  g_object_unref (self);
}

static void
decoded_cb (FxDocument *self)
{
  fx_document_emit (self, FX_DOCUMENT_DECODED);
}

static void
listed_cb (FxDocument *document)
{
  g_autoptr (FxDocument) self = g_object_ref (document);

  self->queue.is_listing = FALSE;
  fx_document_emit (self, fx_document_get_volume (self) != self->notified.volume ? FX_DOCUMENT_DECODED : 0);
  fx_command_queue_dispatch (&self->queue, NULL, NULL);
  fx_document_emit (self, 0);
}

static void
fx_document_get_property (GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  FxDocument *self = FX_DOCUMENT (object);

  switch (id)
    {
    case PROP_TITLE:
      g_value_set_string (value, self->name);
      break;
    case PROP_FILE:
      g_value_set_object (value, self->file);
      break;
    case PROP_FORMAT:
      g_value_set_pointer (value, (gpointer) self->format);
      break;
    case PROP_DISK:
      g_value_set_pointer (value, (gpointer) fx_document_get_disk (self));
      break;
    case PROP_MODIFIED:
      g_value_set_boolean (value, fx_document_is_modified (self));
      break;
    case PROP_DECODING:
      g_value_set_boolean (value, fx_document_is_decoding (self));
      break;
    case PROP_LISTING:
      g_value_set_boolean (value, fx_document_is_listing (self));
      break;
    case PROP_BUSY:
      g_value_set_boolean (value, fx_document_is_busy (self));
      break;
    case PROP_UNDO_LABEL:
      g_value_set_string (value, fx_document_get_undo_label (self));
      break;
    case PROP_REDO_LABEL:
      g_value_set_string (value, fx_document_get_redo_label (self));
      break;
    case PROP_SELECTION:
      g_value_set_pointer (value, &self->selection);
      break;
    case PROP_VOLUME:
      g_value_set_pointer (value, (gpointer) fx_document_get_volume (self));
      break;
    case PROP_ENTRY:
      g_value_set_pointer (value, (gpointer) fx_document_get_entry (self));
      break;
    case PROP_COMPARISON:
      g_value_set_object (value, self->comparison);
      break;
    case PROP_MERGE:
      g_value_set_pointer (value, (gpointer) fx_document_get_merge (self));
      break;
    default:
      G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, pspec);
    }
}

static void
fx_document_finalize (GObject *object)
{
  FxDocument *self = FX_DOCUMENT (object);

  fx_command_queue_clear (&self->queue);
  clear_values (&self->notified);
  g_clear_object (&self->decoder);
  g_clear_object (&self->comparison);
  g_clear_pointer (&self->merge, fx_merge_unref);
  g_clear_pointer (&self->image, fx_image_unref);
  g_clear_pointer (&self->saved_disk, fx_disk_unref);
  g_clear_object (&self->file);
  g_clear_pointer (&self->written, fx_snapshot_unref);
  g_clear_pointer (&self->history, fx_history_free);
  g_free (self->name);
  g_free (self->entry_path);
  g_clear_pointer (&self->missing, g_array_unref);
  G_OBJECT_CLASS (fx_document_parent_class)->finalize (object);
}

static void
fx_document_class_init (FxDocumentClass *klass)
{
  static const char *const names[NOTICE] = { "changed", "decoded", "selection-changed" };
  const GParamFlags flags = G_PARAM_READABLE | G_PARAM_EXPLICIT_NOTIFY | G_PARAM_STATIC_STRINGS;
  GObjectClass *object_class = G_OBJECT_CLASS (klass);

  object_class->get_property = fx_document_get_property;
  object_class->finalize = fx_document_finalize;

  properties[PROP_TITLE] = g_param_spec_string ("title", NULL, NULL, NULL, flags);
  properties[PROP_FILE] = g_param_spec_object ("file", NULL, NULL, G_TYPE_FILE, flags);
  properties[PROP_FORMAT] = g_param_spec_pointer ("format", NULL, NULL, flags);
  properties[PROP_DISK] = g_param_spec_pointer ("disk", NULL, NULL, flags);
  properties[PROP_MODIFIED] = g_param_spec_boolean ("modified", NULL, NULL, FALSE, flags);
  properties[PROP_DECODING] = g_param_spec_boolean ("decoding", NULL, NULL, FALSE, flags);
  properties[PROP_LISTING] = g_param_spec_boolean ("listing", NULL, NULL, FALSE, flags);
  properties[PROP_BUSY] = g_param_spec_boolean ("busy", NULL, NULL, FALSE, flags);
  properties[PROP_UNDO_LABEL] = g_param_spec_string ("undo-label", NULL, NULL, NULL, flags);
  properties[PROP_REDO_LABEL] = g_param_spec_string ("redo-label", NULL, NULL, NULL, flags);
  properties[PROP_SELECTION] = g_param_spec_pointer ("selection", NULL, NULL, flags);
  properties[PROP_VOLUME] = g_param_spec_pointer ("volume", NULL, NULL, flags);
  properties[PROP_ENTRY] = g_param_spec_pointer ("entry", NULL, NULL, flags);
  properties[PROP_COMPARISON] = g_param_spec_object ("comparison", NULL, NULL, FX_TYPE_COMPARISON, flags);
  properties[PROP_MERGE] = g_param_spec_pointer ("merge", NULL, NULL, flags);
  g_object_class_install_properties (object_class, N_PROPS, properties);

  for (guint i = 0; i < NOTICE; i++)
    signals[i] = g_signal_new (names[i], FX_TYPE_DOCUMENT, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
  signals[NOTICE] =
      g_signal_new ("notice", FX_TYPE_DOCUMENT, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 1, G_TYPE_STRING);
}

static void
fx_document_init (FxDocument *self)
{
  self->checks[FX_RECORD_ID].mode = FX_CHECK_FOLLOW;
  self->checks[FX_RECORD_DATA].mode = FX_CHECK_FOLLOW;
  self->decoder = fx_disk_decoder_new ();
  g_signal_connect_object (self->decoder, "decoded", G_CALLBACK (decoded_cb), self, G_CONNECT_SWAPPED);
  g_signal_connect_object (self->decoder, "listed", G_CALLBACK (listed_cb), self, G_CONNECT_SWAPPED);
}

static void
set_file (FxDocument *self, GFile *file)
{
  g_autofree char *name = g_file_get_basename (file);

  if (self->file == NULL || !g_file_equal (self->file, file))
    g_set_object (&self->file, file);
  g_free (self->name);
  self->name = fx_text_escape (name, -1);
}

FxDocument *
fx_document_new (const FxImage *image, GFile *file, const char *name)
{
  FxDocument *self;

  g_return_val_if_fail (image != NULL, NULL);
  g_return_val_if_fail (file == NULL || G_IS_FILE (file), NULL);

  self = g_object_new (FX_TYPE_DOCUMENT, NULL);
  self->image = fx_image_ref (image);
  self->format = image->format;
  self->history = fx_history_new (image->disk);
  self->saved_disk = fx_disk_ref (image->disk);
  self->file_is_opened = file != NULL;
  self->name = g_strdup (name);
  if (file != NULL)
    set_file (self, file);
  fx_disk_decoder_start (self->decoder, image->disk);
  self->queue.is_listing = TRUE;
  self->selection = fx_selection_for_track (
      image->disk, image->disk->slots->len > 0 ? fx_disk_get_slot (image->disk, 0)->place : fx_cyl_head (0, 0));
  self->notified = copy_values (self);
  return self;
}

const FxDisk *
fx_document_get_disk (FxDocument *self)
{
  g_return_val_if_fail (FX_IS_DOCUMENT (self), NULL);

  return fx_history_get_disk (self->history);
}

const FxDisk *
fx_document_get_saved_disk (FxDocument *self)
{
  g_return_val_if_fail (FX_IS_DOCUMENT (self), NULL);

  return self->saved_disk;
}

const FxImage *
fx_document_get_image (FxDocument *self)
{
  g_return_val_if_fail (FX_IS_DOCUMENT (self), NULL);

  return self->image;
}

GFile *
fx_document_get_file (FxDocument *self)
{
  g_return_val_if_fail (FX_IS_DOCUMENT (self), NULL);

  return self->file;
}

const FxImage *
fx_document_get_opened (FxDocument *self)
{
  g_return_val_if_fail (FX_IS_DOCUMENT (self), NULL);

  return self->file_is_opened ? self->image : NULL;
}

const FxSnapshot *
fx_document_get_snapshot (FxDocument *self)
{
  g_return_val_if_fail (FX_IS_DOCUMENT (self), NULL);

  return self->written != NULL ? self->written : self->image->snapshot;
}

const FxFormat *
fx_document_get_format (FxDocument *self)
{
  g_return_val_if_fail (FX_IS_DOCUMENT (self), NULL);

  return self->format;
}

const char *
fx_document_get_name (FxDocument *self)
{
  g_return_val_if_fail (FX_IS_DOCUMENT (self), NULL);

  return self->name;
}

gboolean
fx_document_is_modified (FxDocument *self)
{
  g_return_val_if_fail (FX_IS_DOCUMENT (self), FALSE);

  return fx_history_is_modified (self->history);
}

gboolean
fx_document_is_decoding (FxDocument *self)
{
  g_return_val_if_fail (FX_IS_DOCUMENT (self), FALSE);

  return fx_disk_decoder_is_decoding (self->decoder);
}

gboolean
fx_document_is_listing (FxDocument *self)
{
  g_return_val_if_fail (FX_IS_DOCUMENT (self), FALSE);

  return fx_disk_decoder_is_listing (self->decoder);
}

guint
fx_document_get_version (FxDocument *self)
{
  g_return_val_if_fail (FX_IS_DOCUMENT (self), 0);

  return fx_history_get_version (self->history);
}

void
fx_document_give_notice (FxDocument *self, const char *message)
{
  g_return_if_fail (FX_IS_DOCUMENT (self));
  g_return_if_fail (message != NULL);

  g_signal_emit (self, signals[NOTICE], 0, message);
}

void
fx_document_mark_saved (FxDocument *self, guint version, const FxDisk *disk, GFile *file, const FxFormat *format,
                        const FxSnapshot *written)
{
  g_return_if_fail (FX_IS_DOCUMENT (self));
  g_return_if_fail (G_IS_FILE (file));
  g_return_if_fail (disk != NULL && format != NULL && written != NULL);

  g_clear_pointer (&self->written, fx_snapshot_unref);
  self->written = fx_snapshot_ref (written);
  self->file_is_opened = self->file_is_opened && g_file_equal (file, self->file) && format == self->format;
  fx_disk_unref (self->saved_disk);
  self->saved_disk = fx_disk_ref (disk);
  self->format = format;
  set_file (self, file);
  fx_history_mark_saved (self->history, version);
  fx_document_emit (self, FX_DOCUMENT_CHANGED);
}

void
fx_document_mark_unsaved (FxDocument *self)
{
  g_return_if_fail (FX_IS_DOCUMENT (self));

  fx_history_mark_unsaved (self->history);
  fx_document_emit (self, FX_DOCUMENT_CHANGED);
}
