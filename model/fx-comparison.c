#include "model/fx-comparison.h"

/* Differing bytes that are closer than this are one stop. */
#define SAME_STOP 32

typedef struct
{
  FxDisk *disk;
  char *name;
  FxDocument *other; /* A weak pointer, since two documents may be compared with each other. */
  gulong other_handler;
  GCancellable *cancellable;
  FxDiff *diff;

  /* A sector that the document lacks cannot be selected, so the last stop remembers it. */
  const FxDiffItem *stop_item;
  FxSelection stop_selection;

  FxCombination *merge;
  guint merge_version;
  gboolean is_undone;
} State;

typedef struct
{
  const FxDiffItem *item;
  FxRange bytes;
} Stop;

#define STATE_KEY "fx-comparison"

static void changed_cb (FxDocument *self);

static void
clear_comparison (State *state)
{
  g_cancellable_cancel (state->cancellable);
  g_clear_object (&state->cancellable);
  if (state->other != NULL)
    g_clear_signal_handler (&state->other_handler, state->other);
  g_clear_weak_pointer (&state->other);
  g_clear_pointer (&state->disk, fx_disk_unref);
  g_clear_pointer (&state->diff, fx_diff_unref);
  g_clear_pointer (&state->name, g_free);
  state->stop_item = NULL;
}

static void
free_state (gpointer data)
{
  State *state = data;

  clear_comparison (state);
  g_clear_pointer (&state->merge, fx_combination_unref);
  g_free (state);
}

static State *
get_state (FxDocument *self)
{
  State *state = g_object_get_data (G_OBJECT (self), STATE_KEY);

  if (state == NULL)
    {
      state = g_new0 (State, 1);
      g_object_set_data_full (G_OBJECT (self), STATE_KEY, state, free_state);
      g_signal_connect (self, "changed", G_CALLBACK (changed_cb), NULL);
    }
  return state;
}

static void
compare_in_thread (GTask *task, gpointer source, gpointer data, GCancellable *cancellable)
{
  const GPtrArray *disks = data;

  g_task_return_pointer (task, fx_diff_new (disks->pdata[0], disks->pdata[1], cancellable),
                         (GDestroyNotify) fx_diff_unref);
}

/* Finalizing the document cancels the task, so a result means that it is still there. */
static void
compared_cb (GObject *source, GAsyncResult *result, gpointer document)
{
  FxDiff *diff = g_task_propagate_pointer (G_TASK (result), NULL);
  State *state = diff != NULL ? get_state (document) : NULL;

  if (state == NULL)
    return;
  g_clear_pointer (&state->diff, fx_diff_unref);
  state->diff = diff;
  state->stop_item = NULL;
  g_signal_emit_by_name (document, "decoded");
}

static void
start_comparing (FxDocument *self, State *state)
{
  GPtrArray *disks = g_ptr_array_new_with_free_func ((GDestroyNotify) fx_disk_unref);
  g_autoptr (GTask) task = NULL;

  g_ptr_array_add (disks, fx_disk_ref (fx_document_get_disk (self)));
  g_ptr_array_add (disks, fx_disk_ref (state->other != NULL ? fx_document_get_disk (state->other) : state->disk));
  fx_disk_unref (state->disk);
  state->disk = fx_disk_ref (disks->pdata[1]);
  g_cancellable_cancel (state->cancellable);
  g_clear_object (&state->cancellable);
  state->cancellable = g_cancellable_new ();
  task = g_task_new (NULL, state->cancellable, compared_cb, self);
  g_task_set_task_data (task, disks, (GDestroyNotify) g_ptr_array_unref);
  g_task_run_in_thread (task, compare_in_thread);
}

static void
changed_cb (FxDocument *self)
{
  State *state = get_state (self);

  /* A later version may follow the merge, or an undoing of it. */
  if (fx_document_get_version (self) <= state->merge_version)
    state->is_undone = fx_document_get_version (self) < state->merge_version;
  if (state->disk != NULL)
    start_comparing (self, state);
}

void
fx_document_compare (FxDocument *self, const FxDisk *disk, const char *name, FxDocument *other)
{
  State *state = get_state (self);

  clear_comparison (state);
  state->disk = fx_disk_ref (disk);
  state->name = g_strdup (name);
  g_set_weak_pointer (&state->other, other);
  if (other != NULL)
    state->other_handler = g_signal_connect_swapped (other, "changed", G_CALLBACK (changed_cb), self);
  start_comparing (self, state);
  g_signal_emit_by_name (self, "decoded");
}

void
fx_document_end_comparison (FxDocument *self)
{
  clear_comparison (get_state (self));
  g_signal_emit_by_name (self, "decoded");
}

const char *
fx_document_get_compared_name (FxDocument *self)
{
  return get_state (self)->name;
}

const FxDiff *
fx_document_get_diff (FxDocument *self)
{
  return get_state (self)->diff;
}

const FxDiffItem *
fx_document_get_diff_item (FxDocument *self)
{
  const State *state = get_state (self);
  const FxSelection *selection = fx_document_get_selection (self);
  FxRange items = state->diff != NULL ? fx_diff_find_track (state->diff, selection->place) : (FxRange){ 0, 0 };

  if (state->stop_item != NULL && fx_selection_equal (selection, &state->stop_selection))
    return state->stop_item;
  for (guint i = items.start; i < items.end; i++)
    {
      const FxDiffItem *item = fx_diff_get_item (state->diff, i);

      if (item->sectors[0] != NULL && item->sectors[0]->index == selection->sector)
        return item;
    }
  return NULL;
}

static void
add_stops (GArray *stops, const FxDiffItem *item)
{
  const GArray *ranges = item->kinds & FX_DIFF_REAL ? item->bytes : item->weak;

  if (ranges->len == 0)
    g_array_append_vals (stops, &(Stop){ item, { 0, 1 } }, 1);
  for (guint i = 0; i < ranges->len; i++)
    if (i == 0 || g_array_index (ranges, FxRange, i).start > g_array_index (ranges, FxRange, i - 1).end + SAME_STOP)
      g_array_append_vals (stops, &(Stop){ item, g_array_index (ranges, FxRange, i) }, 1);
}

/* Negative, 0 or positive as the stop lies before, at or after the selection. */
static gint64
locate_stop (const Stop *stop, FxPlace place, const FxDiffItem *item, guint32 offset)
{
  FxPlace own = stop->item->address.place;

  if (!fx_place_equal (own, place))
    return own.quarter != place.quarter ? own.quarter - place.quarter : own.head - place.head;
  if (item == NULL)
    return 1;
  return stop->item != item ? stop->item - item : (gint64) stop->bytes.start - offset;
}

static void
go_to_stop (FxDocument *self, State *state, const Stop *stop)
{
  const FxDiffItem *item = stop->item;
  const FxDisk *disk = fx_document_get_disk (self);
  FxSelection selection =
      item->sectors[0] != NULL
          ? fx_selection_settle (fx_selection_for_sector (item->address.place, item->sectors[0], stop->bytes), disk)
          : fx_selection_for_angle (disk, item->address.place,
                                    item->sectors[1] != NULL ? item->sectors[1]->angles.start : 0);

  state->stop_item = item;
  state->stop_selection = selection;
  if (fx_selection_equal (&selection, fx_document_get_selection (self)))
    g_signal_emit_by_name (self, "selection-changed");
  else
    fx_document_select (self, selection);
}

gboolean
fx_document_step_difference (FxDocument *self, gboolean backwards)
{
  State *state = get_state (self);
  const FxSelection *selection = fx_document_get_selection (self);
  const FxDiffItem *item = fx_document_get_diff_item (self);
  g_autoptr (GArray) stops = g_array_new (FALSE, FALSE, sizeof (Stop));
  guint32 offset = 0;
  const FxField *field = fx_selection_get_field (selection, fx_document_get_disk (self), &offset);
  guint index = 0;

  for (guint i = 0; state->diff != NULL && i < state->diff->items->len; i++)
    if (fx_diff_get_item (state->diff, i)->kinds &
        (state->diff->n_tracks > 0 ? FX_DIFF_REAL : FX_DIFF_BIT (FX_DIFF_WEAK)))
      add_stops (stops, fx_diff_get_item (state->diff, i));
  if (stops->len == 0)
    return FALSE;
  if (field == NULL || field->value != FX_VALUE_DATA || item == NULL || item->sectors[0] == NULL)
    offset = 0;
  while (index < stops->len &&
         locate_stop (&g_array_index (stops, Stop, index), selection->place, item, offset) < !backwards)
    index++;
  go_to_stop (self, state, &g_array_index (stops, Stop, (backwards ? index + stops->len - 1 : index) % stops->len));
  return TRUE;
}

void
fx_document_push_merge (FxDocument *self, const FxCombination *merge, const char *label)
{
  State *state = get_state (self);

  fx_document_push (self, fx_disk_ref (merge->disk), label, FX_STEP_EDIT);
  g_clear_pointer (&state->merge, fx_combination_unref);
  state->merge = fx_combination_ref (merge);
  state->merge_version = fx_document_get_version (self);
  state->is_undone = FALSE;
  g_signal_emit_by_name (self, "decoded");
}

const FxCombination *
fx_document_get_merge (FxDocument *self)
{
  const State *state = get_state (self);
  guint version = fx_document_get_version (self);

  return version == state->merge_version || (version > state->merge_version && !state->is_undone) ? state->merge : NULL;
}

const FxPick *
fx_combination_find (const FxCombination *self, FxAddress address)
{
  for (guint i = 0; i < self->places->len; i++)
    {
      const GArray *picks = g_ptr_array_index (self->tracks, i);

      for (guint k = 0; fx_place_equal (g_array_index (self->places, FxPlace, i), address.place) && k < picks->len; k++)
        {
          const FxPick *pick = &g_array_index (picks, FxPick, k);

          if (pick->result != NULL && pick->address.number == address.number && pick->address.nth == address.nth)
            return pick;
        }
    }
  return NULL;
}
