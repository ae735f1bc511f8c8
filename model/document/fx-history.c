#include "model/document/fx-history.h"

/* Steps further back than this give up their decoded layouts. */
#define MAX_DECODED_STEPS 8

typedef struct
{
  FxDisk *disk;
  char *label;
  guint version;
  FxSelection selection;
} Step;

struct FxHistory
{
  GArray *steps;
  guint position;
  guint last_version;
  guint saved_version;
};

static Step *
get_step (const FxHistory *self, guint position)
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

FxHistory *
fx_history_new (const FxDisk *disk)
{
  FxHistory *self;
  Step first = { 0 };

  g_return_val_if_fail (disk != NULL, NULL);

  first.disk = fx_disk_ref (disk);
  self = g_new0 (FxHistory, 1);
  self->steps = g_array_new (FALSE, FALSE, sizeof (Step));
  g_array_set_clear_func (self->steps, clear_step);
  g_array_append_val (self->steps, first);
  return self;
}

void
fx_history_free (FxHistory *self)
{
  g_return_if_fail (self != NULL);

  g_array_unref (self->steps);
  g_free (self);
}

const FxDisk *
fx_history_get_disk (const FxHistory *self)
{
  g_return_val_if_fail (self != NULL, NULL);

  return get_step (self, self->position)->disk;
}

/* Typing leaves a track for each byte, and a track's layout takes far more memory than the track. */
static void
drop_layout (FxHistory *self, guint position)
{
  Step *step = get_step (self, position);
  const FxTrack *track = fx_disk_get_track (step->disk, step->selection.place);
  g_autoptr (FxDisk) decoded = NULL;

  if (track == NULL || track == fx_disk_get_track (get_step (self, position + 1)->disk, step->selection.place))
    return;
  decoded = step->disk;
  step->disk = fx_disk_with_track (decoded, step->selection.place, fx_track_copy (track));
}

void
fx_history_push (FxHistory *self, FxDisk *disk, const char *label, FxStepKind kind, FxSelection selection)
{
  Step step = { .disk = disk, .selection = selection };

  g_return_if_fail (self != NULL);
  g_return_if_fail (disk != NULL);
  g_return_if_fail (label != NULL);

  step.label = g_strdup (label);
  step.version = kind == FX_STEP_READING ? fx_history_get_version (self) : ++self->last_version;
  if (kind == FX_STEP_CONTINUES && self->position > 0 && self->position + 1 == self->steps->len &&
      fx_history_is_modified (self))
    step.selection = get_step (self, self->position)->selection;
  else
    self->position++;
  g_array_set_size (self->steps, self->position);
  g_array_append_val (self->steps, step);
  if (self->position > MAX_DECODED_STEPS)
    drop_layout (self, self->position - MAX_DECODED_STEPS);
}

const char *
fx_history_get_undo_label (const FxHistory *self)
{
  g_return_val_if_fail (self != NULL, NULL);

  return get_step (self, self->position)->label;
}

const char *
fx_history_get_redo_label (const FxHistory *self)
{
  g_return_val_if_fail (self != NULL, NULL);

  return self->position + 1 < self->steps->len ? get_step (self, self->position + 1)->label : NULL;
}

FxSelection
fx_history_undo (FxHistory *self)
{
  g_return_val_if_fail (fx_history_get_undo_label (self) != NULL, (FxSelection){ 0 });

  self->position--;
  return get_step (self, self->position + 1)->selection;
}

FxSelection
fx_history_redo (FxHistory *self)
{
  g_return_val_if_fail (fx_history_get_redo_label (self) != NULL, (FxSelection){ 0 });

  self->position++;
  return get_step (self, self->position)->selection;
}

guint
fx_history_get_version (const FxHistory *self)
{
  g_return_val_if_fail (self != NULL, 0);

  return get_step (self, self->position)->version;
}

gboolean
fx_history_is_modified (const FxHistory *self)
{
  g_return_val_if_fail (self != NULL, FALSE);

  return fx_history_get_version (self) != self->saved_version;
}

void
fx_history_mark_saved (FxHistory *self, guint version)
{
  g_return_if_fail (self != NULL);

  self->saved_version = version;
}

void
fx_history_mark_unsaved (FxHistory *self)
{
  g_return_if_fail (self != NULL);

  self->saved_version = ++self->last_version;
}
