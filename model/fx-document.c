#include "model/fx-document.h"

#include "model/fx-comparison.h"
#include "model/fx-text.h"

#define PROGRESS_INTERVAL_MS 60
/* Steps further back than this give up their decoded layouts. */
#define WARM_STEPS 8

typedef struct
{
  FxDisk *disk;
  char *label;
  guint version;
  FxSelection selection; /* Where the step was made. */
} Step;

struct _FxDocument
{
  GObject parent_instance;

  FxImage *image;
  GFile *file;
  gboolean file_is_opened;
  FxSnapshot *written;
  const FxFormat *format;
  char *name;

  GArray *steps;
  guint position;
  guint last_version;
  guint saved_version;
  FxDisk *saved_disk;
  FxSelection selection;
  FxCheckPolicy checks[FX_N_RECORDS];

  FxVolume *volume;
  gboolean has_probed;
  char *entry_path;

  GCancellable *decoding;
  guint progress_source;
};

enum
{
  CHANGED,
  DECODED,
  SELECTION_CHANGED,
  NOTICE,
  N_SIGNALS
};

static guint signals[N_SIGNALS];

G_DEFINE_FINAL_TYPE (FxDocument, fx_document, G_TYPE_OBJECT)

static Step *
get_step (FxDocument *self, guint position)
{
  return &g_array_index (self->steps, Step, position);
}

static void
clear_step (gpointer data)
{
  Step *step = data;

  fx_disk_unref (step->disk);
  g_free (step->label);
}

static gboolean
is_decoded (const FxDisk *disk)
{
  for (guint i = 0; i < disk->slots->len; i++)
    if (fx_track_peek_layout (fx_disk_get_slot (disk, i)->track) == NULL)
      return FALSE;
  return TRUE;
}

static void
stop_decoding (FxDocument *self)
{
  g_cancellable_cancel (self->decoding);
  g_clear_object (&self->decoding);
  g_clear_handle_id (&self->progress_source, g_source_remove);
}

static gboolean
progress_cb (gpointer data)
{
  g_autoptr (FxDocument) self = g_object_ref (data);

  if (is_decoded (fx_document_get_disk (self)))
    stop_decoding (self);
  g_signal_emit (self, signals[DECODED], 0);
  return G_SOURCE_CONTINUE;
}

static void
decode_in_thread (GTask *task, gpointer source, gpointer disk, GCancellable *cancellable)
{
  fx_disk_decode (disk, cancellable);
  g_task_return_boolean (task, TRUE);
}

/* Finalizing the document cancels the task, so success means that it is still there. */
static void
decoded_cb (GObject *source, GAsyncResult *result, gpointer document)
{
  if (g_task_propagate_boolean (G_TASK (result), NULL))
    progress_cb (document);
}

/* The worker holds the disk and not the document, so closing a document never waits for it. */
static void
start_decoding (FxDocument *self)
{
  g_autoptr (GTask) task = NULL;

  stop_decoding (self);
  if (is_decoded (fx_document_get_disk (self)))
    return;
  self->decoding = g_cancellable_new ();
  self->progress_source = g_timeout_add (PROGRESS_INTERVAL_MS, progress_cb, self);
  task = g_task_new (NULL, self->decoding, decoded_cb, self);
  g_task_set_task_data (task, fx_disk_ref (fx_document_get_disk (self)), (GDestroyNotify) fx_disk_unref);
  g_task_run_in_thread (task, decode_in_thread);
}

static void
fx_document_finalize (GObject *object)
{
  FxDocument *self = FX_DOCUMENT (object);

  stop_decoding (self);
  fx_image_unref (self->image);
  fx_disk_unref (self->saved_disk);
  g_clear_object (&self->file);
  g_clear_pointer (&self->written, fx_snapshot_unref);
  g_array_unref (self->steps);
  g_free (self->name);
  g_free (self->entry_path);
  g_clear_pointer (&self->volume, fx_volume_unref);
  G_OBJECT_CLASS (fx_document_parent_class)->finalize (object);
}

static void
fx_document_class_init (FxDocumentClass *klass)
{
  static const char *const names[NOTICE] = { "changed", "decoded", "selection-changed" };

  G_OBJECT_CLASS (klass)->finalize = fx_document_finalize;
  for (guint i = 0; i < NOTICE; i++)
    signals[i] = g_signal_new (names[i], FX_TYPE_DOCUMENT, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
  signals[NOTICE] =
      g_signal_new ("notice", FX_TYPE_DOCUMENT, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 1, G_TYPE_STRING);
}

static void
fx_document_init (FxDocument *self)
{
  self->steps = g_array_new (FALSE, FALSE, sizeof (Step));
  g_array_set_clear_func (self->steps, clear_step);
  self->checks[FX_RECORD_ID].mode = self->checks[FX_RECORD_DATA].mode = FX_CHECK_FOLLOW;
}

static void
set_file (FxDocument *self, GFile *file)
{
  g_autofree char *name = g_file_get_basename (file);

  g_set_object (&self->file, file);
  g_free (self->name);
  self->name = fx_text_escape (name, -1);
}

FxDocument *
fx_document_new (const FxImage *image, GFile *file, const char *name)
{
  FxDocument *self = g_object_new (FX_TYPE_DOCUMENT, NULL);
  Step first = { fx_disk_ref (image->disk) };

  self->image = fx_image_ref (image);
  self->format = image->format;
  self->saved_disk = fx_disk_ref (image->disk);
  self->file_is_opened = file != NULL;
  self->name = g_strdup (name);
  if (file != NULL)
    set_file (self, file);
  g_array_append_val (self->steps, first);
  start_decoding (self);
  self->selection = fx_selection_for_track (
      image->disk, image->disk->slots->len > 0 ? fx_disk_get_slot (image->disk, 0)->place : fx_place (0, 0));
  return self;
}

const FxDisk *
fx_document_get_disk (FxDocument *self)
{
  return get_step (self, self->position)->disk;
}
const FxDisk *
fx_document_get_saved_disk (FxDocument *self)
{
  return self->saved_disk;
}
const FxImage *
fx_document_get_image (FxDocument *self)
{
  return self->image;
}
GFile *
fx_document_get_file (FxDocument *self)
{
  return self->file;
}
const FxImage *
fx_document_get_opened (FxDocument *self)
{
  return self->file_is_opened ? self->image : NULL;
}
const FxSnapshot *
fx_document_get_snapshot (FxDocument *self)
{
  return self->written != NULL ? self->written : self->image->snapshot;
}
const FxFormat *
fx_document_get_format (FxDocument *self)
{
  return self->format;
}
const char *
fx_document_get_name (FxDocument *self)
{
  return self->name;
}
gboolean
fx_document_is_modified (FxDocument *self)
{
  return fx_document_get_version (self) != self->saved_version;
}
gboolean
fx_document_is_decoding (FxDocument *self)
{
  return self->decoding != NULL;
}
guint
fx_document_get_version (FxDocument *self)
{
  return get_step (self, self->position)->version;
}

static void
show_step (FxDocument *self, FxSelection selection)
{
  self->selection = fx_selection_settle (selection, fx_document_get_disk (self));
  g_clear_pointer (&self->volume, fx_volume_unref);
  self->has_probed = FALSE;
  start_decoding (self);
  g_signal_emit (self, signals[CHANGED], 0);
  g_signal_emit (self, signals[SELECTION_CHANGED], 0);
}

/* Typing leaves a track for each byte, and a layout is far larger than the change that it shows. */
static void
cool_step (FxDocument *self, guint position)
{
  Step *step = get_step (self, position);
  const FxTrack *track = fx_disk_get_track (step->disk, step->selection.place);
  g_autoptr (FxDisk) warm = NULL;

  if (track == NULL || track == fx_disk_get_track (get_step (self, position + 1)->disk, step->selection.place))
    return;
  warm = step->disk;
  step->disk = fx_disk_with_track (warm, step->selection.place, fx_track_copy (track));
}

void
fx_document_push (FxDocument *self, FxDisk *disk, const char *label, FxStepKind kind)
{
  Step step = { disk, g_strdup (label), kind == FX_STEP_READING ? fx_document_get_version (self) : ++self->last_version,
                self->selection };

  if (kind == FX_STEP_CONTINUES && self->position > 0 && self->position + 1 == self->steps->len &&
      fx_document_is_modified (self))
    step.selection = get_step (self, self->position--)->selection;
  g_array_set_size (self->steps, ++self->position);
  g_array_append_val (self->steps, step);
  if (self->position > WARM_STEPS)
    cool_step (self, self->position - WARM_STEPS);
  show_step (self, self->selection);
}

void
fx_document_push_track (FxDocument *self, FxPlace place, FxTrack *track, const char *label, FxStepKind kind)
{
  fx_document_push (self, fx_disk_with_track (fx_document_get_disk (self), place, track), label, kind);
}

void
fx_document_give_notice (FxDocument *self, const char *message)
{
  g_signal_emit (self, signals[NOTICE], 0, message);
}

void
fx_document_warn_of_overlap (FxDocument *self, const FxTrack *track)
{
  g_autoptr (GPtrArray) changed =
      fx_edit_list_changed (fx_document_get_track (self), track, fx_document_get_sector (self));
  g_autoptr (GString) numbers = g_string_new (NULL);
  g_autofree char *message = NULL;

  if (changed->len == 0)
    return;
  for (guint i = 0; i < changed->len; i++)
    g_string_append_printf (numbers, "%s%02X", i > 0 ? ", " : "",
                            fx_sector_get_number (g_ptr_array_index (changed, i)));
  message = g_strdup_printf (g_dngettext (GETTEXT_PACKAGE, "This also changed sector %s",
                                          "This also changed sectors %s", MIN (changed->len, 2)),
                             numbers->str);
  fx_document_give_notice (self, message);
}

const FxCheckPolicy *
fx_document_get_checks (FxDocument *self)
{
  return self->checks;
}
void
fx_document_set_check_mode (FxDocument *self, FxRecord record, FxCheckMode mode)
{
  self->checks[record].mode = mode;
}

const char *
fx_document_get_undo_label (FxDocument *self)
{
  return get_step (self, self->position)->label;
}
const char *
fx_document_get_redo_label (FxDocument *self)
{
  return self->position + 1 < self->steps->len ? get_step (self, self->position + 1)->label : NULL;
}

void
fx_document_undo (FxDocument *self)
{
  g_return_if_fail (self->position > 0);

  show_step (self, get_step (self, self->position--)->selection);
}

void
fx_document_redo (FxDocument *self)
{
  g_return_if_fail (self->position + 1 < self->steps->len);

  show_step (self, get_step (self, ++self->position)->selection);
}

void
fx_document_mark_saved (FxDocument *self, guint version, const FxDisk *disk, GFile *file, const FxFormat *format,
                        const FxSnapshot *written)
{
  g_clear_pointer (&self->written, fx_snapshot_unref);
  self->written = fx_snapshot_ref (written);
  self->file_is_opened = self->file_is_opened && g_file_equal (file, self->file) && format == self->format;
  fx_disk_unref (self->saved_disk);
  self->saved_disk = fx_disk_ref (disk);
  self->saved_version = version;
  self->format = format;
  set_file (self, file);
  g_signal_emit (self, signals[CHANGED], 0);
}

void
fx_document_mark_unsaved (FxDocument *self)
{
  self->saved_version = ++self->last_version;
  g_signal_emit (self, signals[CHANGED], 0);
}

const FxVolume *
fx_document_get_volume (FxDocument *self)
{
  if (!self->has_probed && !fx_document_is_decoding (self))
    {
      self->volume = fx_volume_new (fx_document_get_disk (self), NULL);
      self->has_probed = TRUE;
    }
  return self->volume;
}

const FxEntry *
fx_document_get_entry (FxDocument *self)
{
  return self->entry_path != NULL && fx_document_get_volume (self) != NULL
             ? fx_volume_find (self->volume, self->entry_path, NULL)
             : NULL;
}

static gboolean
is_in_entry (FxDocument *self)
{
  const FxEntry *entry = fx_document_get_entry (self);

  return entry != NULL && fx_entry_has_sector (entry, self->selection.place, self->selection.sector);
}

void
fx_document_select_entry (FxDocument *self, const FxEntry *entry)
{
  g_free (self->entry_path);
  self->entry_path = entry != NULL ? g_strdup (entry->path) : NULL;
  for (guint i = 0; entry != NULL && i < entry->extents->len; i++)
    {
      const FxExtent *extent = fx_extents_get (entry->extents, i);
      const FxSector *sector = fx_extent_get_sector (extent, fx_document_get_disk (self));

      if (sector != NULL)
        {
          self->selection = fx_selection_for_sector (extent->place, sector,
                                                     (FxRange){ extent->bytes.start, extent->bytes.start + 1 });
          break;
        }
    }
  g_signal_emit (self, signals[SELECTION_CHANGED], 0);
}

static char *
describe_place (FxDocument *self, const FxSelection *selection)
{
  g_autofree char *place = fx_selection_describe (selection, fx_document_get_disk (self));
  const FxCombination *merge = fx_document_get_merge (self);
  const FxLayout *layout = fx_track_get_layout (fx_disk_get_track (fx_document_get_disk (self), selection->place));
  const FxPick *pick =
      merge != NULL && selection->sector < layout->sectors->len
          ? fx_combination_find (
                merge, fx_address_of (selection->place, layout, fx_layout_get_sector (layout, selection->sector)))
          : NULL;

  return pick != NULL ? g_strdup_printf (_ ("%s · from %s"), place, fx_combination_get_name (merge, pick->source))
                      : g_steal_pointer (&place);
}

char *
fx_document_describe (FxDocument *self, const FxSelection *selection)
{
  g_autofree char *place = describe_place (self, selection);
  guint32 offset, in_file;
  const FxField *field = fx_selection_get_field (selection, fx_document_get_disk (self), &offset);
  const FxEntry *entry;
  FxOwner owner;

  if (field == NULL || field->value != FX_VALUE_DATA || fx_document_get_volume (self) == NULL)
    return g_steal_pointer (&place);
  entry = fx_volume_locate (self->volume, selection->place, selection->sector, offset, &in_file);
  if (entry != NULL)
    return g_strdup_printf ("%s · %s +0x%X", place, entry->path, in_file);
  owner = fx_volume_get_owner (self->volume, selection->place, selection->sector, &entry);
  if (entry != NULL)
    return g_strdup_printf (_ ("%s · after the end of %s"), place, entry->path);
  return owner != FX_OWNER_NONE ? g_strdup_printf ("%s · %s", place, fx_owner_get_name (owner))
                                : g_steal_pointer (&place);
}

FxByteMap *
fx_document_map_bytes (FxDocument *self, FxScope scope)
{
  const FxEntry *entry = scope == FX_SCOPE_FILE ? fx_document_get_entry (self) : NULL;
  FxByteMap *map = entry != NULL ? fx_byte_map_new_for_file (self->volume, entry, &self->selection)
                                 : fx_byte_map_new (fx_document_get_disk (self), &self->selection, scope,
                                                    fx_document_get_volume (self));

  fx_byte_map_compare (map, self->saved_disk);
  return map;
}

const FxSelection *
fx_document_get_selection (FxDocument *self)
{
  return &self->selection;
}

void
fx_document_select (FxDocument *self, FxSelection selection)
{
  if (fx_selection_equal (&selection, &self->selection))
    return;
  self->selection = selection;
  if (!is_in_entry (self))
    g_clear_pointer (&self->entry_path, g_free);
  g_signal_emit (self, signals[SELECTION_CHANGED], 0);
}

const FxTrack *
fx_document_get_track (FxDocument *self)
{
  return fx_disk_get_track (fx_document_get_disk (self), self->selection.place);
}
const FxSector *
fx_document_get_sector (FxDocument *self)
{
  return fx_selection_get_sector (&self->selection, fx_document_get_disk (self));
}
