#include "model/document/fx-comparison.h"

/* Differing bytes that are closer than this are one stop. */
#define MIN_STOP_DISTANCE 32

struct _FxComparison
{
  GObject parent_instance;

  FxDisk *own;
  FxDisk *other;
  char *name;
  GCancellable *cancellable; /* Finalizing cancels it, so a task that succeeds finds the comparison still there. */
  FxDiff *diff;

  /* A sector that the own disk lacks cannot be selected, so the last stop remembers it. */
  const FxDiffItem *stop_item;
  FxSelection stop_selection;
};

typedef struct
{
  const FxDiffItem *item;
  FxRange bytes;
} Stop;

enum
{
  PROP_NAME = 1,
  PROP_DIFF,
  N_PROPS
};

static GParamSpec *properties[N_PROPS];

G_DEFINE_FINAL_TYPE (FxComparison, fx_comparison, G_TYPE_OBJECT)

static void
compare_in_thread (GTask *task, gpointer source, gpointer data, GCancellable *cancellable)
{
  const GPtrArray *disks = data;

  g_task_return_pointer (task, fx_diff_new (disks->pdata[0], disks->pdata[1], cancellable),
                         (GDestroyNotify) fx_diff_unref);
}

static void
compared_cb (GObject *source, GAsyncResult *result, gpointer data)
{
  FxDiff *diff = g_task_propagate_pointer (G_TASK (result), NULL);
  FxComparison *self = data;

  if (diff == NULL)
    return;
  g_clear_pointer (&self->diff, fx_diff_unref);
  self->diff = diff;
  self->stop_item = NULL;
  g_object_notify_by_pspec (G_OBJECT (self), properties[PROP_DIFF]);
}

static void
start_comparing (FxComparison *self)
{
  GPtrArray *disks = g_ptr_array_new_with_free_func ((GDestroyNotify) fx_disk_unref);
  g_autoptr (GTask) task = NULL;

  g_ptr_array_add (disks, fx_disk_ref (self->own));
  g_ptr_array_add (disks, fx_disk_ref (self->other));
  g_cancellable_cancel (self->cancellable);
  g_clear_object (&self->cancellable);
  self->cancellable = g_cancellable_new ();
  task = g_task_new (NULL, self->cancellable, compared_cb, self);
  g_task_set_task_data (task, disks, (GDestroyNotify) g_ptr_array_unref);
  g_task_run_in_thread (task, compare_in_thread);
}

FxComparison *
fx_comparison_new (const FxDisk *own, const FxDisk *other, const char *name)
{
  FxComparison *self;

  g_return_val_if_fail (own != NULL && other != NULL, NULL);
  g_return_val_if_fail (name != NULL, NULL);

  self = g_object_new (FX_TYPE_COMPARISON, NULL);
  self->own = fx_disk_ref (own);
  self->other = fx_disk_ref (other);
  self->name = g_strdup (name);
  start_comparing (self);
  return self;
}

static void
set_disk (FxComparison *self, FxDisk **side, const FxDisk *disk)
{
  if (*side == disk)
    return;
  fx_disk_unref (*side);
  *side = fx_disk_ref (disk);
  start_comparing (self);
}

void
fx_comparison_set_own_disk (FxComparison *self, const FxDisk *disk)
{
  g_return_if_fail (FX_IS_COMPARISON (self));
  g_return_if_fail (disk != NULL);

  set_disk (self, &self->own, disk);
}

void
fx_comparison_set_other_disk (FxComparison *self, const FxDisk *disk)
{
  g_return_if_fail (FX_IS_COMPARISON (self));
  g_return_if_fail (disk != NULL);

  set_disk (self, &self->other, disk);
}

const char *
fx_comparison_get_name (FxComparison *self)
{
  g_return_val_if_fail (FX_IS_COMPARISON (self), NULL);

  return self->name;
}

const FxDiff *
fx_comparison_get_diff (FxComparison *self)
{
  g_return_val_if_fail (FX_IS_COMPARISON (self), NULL);

  return self->diff;
}

const FxDiffItem *
fx_comparison_find_item (FxComparison *self, const FxSelection *selection)
{
  FxRange items;

  g_return_val_if_fail (FX_IS_COMPARISON (self), NULL);
  g_return_val_if_fail (selection != NULL, NULL);

  if (self->diff == NULL)
    return NULL;
  if (self->stop_item != NULL && fx_selection_equal (selection, &self->stop_selection))
    return self->stop_item;
  items = fx_diff_find_track (self->diff, selection->place);
  for (guint i = items.start; i < items.end; i++)
    {
      const FxDiffItem *item = fx_diff_get_item (self->diff, i);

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
    if (i == 0 ||
        g_array_index (ranges, FxRange, i).start > g_array_index (ranges, FxRange, i - 1).end + MIN_STOP_DISTANCE)
      g_array_append_vals (stops, &(Stop){ item, g_array_index (ranges, FxRange, i) }, 1);
}

/* The result is negative, 0 or positive as the stop lies before, at or after the selection. */
static gint64
locate_stop (const Stop *stop, FxCylHead place, const FxDiffItem *item, guint32 offset)
{
  FxCylHead own = stop->item->address.place;

  if (!fx_cyl_head_equal (own, place))
    return own.quarter != place.quarter ? own.quarter - place.quarter : own.head - place.head;
  if (item == NULL)
    return 1;
  return stop->item != item ? stop->item - item : (gint64) stop->bytes.start - offset;
}

static GArray *
list_stops (const FxDiff *diff)
{
  GArray *stops = g_array_new (FALSE, FALSE, sizeof (Stop));

  for (guint i = 0; diff != NULL && i < diff->items->len; i++)
    if (fx_diff_get_item (diff, i)->kinds & (diff->n_tracks > 0 ? FX_DIFF_REAL : FX_DIFF_BIT (FX_DIFF_WEAK)))
      add_stops (stops, fx_diff_get_item (diff, i));
  return stops;
}

static FxSelection
select_stop (const Stop *stop, const FxDisk *disk)
{
  const FxDiffItem *item = stop->item;

  if (item->sectors[0] != NULL)
    return fx_selection_clamp (fx_selection_for_sector (item->address.place, item->sectors[0], stop->bytes), disk);
  if (item->angles->len > 0)
    return fx_selection_for_angle (disk, item->address.place, g_array_index (item->angles, FxRange, 0).start % FX_TURN);
  return fx_selection_for_angle (disk, item->address.place,
                                 item->sectors[1] != NULL ? item->sectors[1]->angles.start : 0);
}

gboolean
fx_comparison_step (FxComparison *self, gboolean backwards, FxSelection *selection)
{
  g_autoptr (GArray) stops = NULL;
  const FxDiffItem *item;
  const FxField *field;
  const Stop *stop;
  guint32 offset = 0;
  guint index = 0;

  g_return_val_if_fail (FX_IS_COMPARISON (self), FALSE);
  g_return_val_if_fail (selection != NULL, FALSE);

  stops = list_stops (self->diff);
  if (stops->len == 0)
    return FALSE;
  item = fx_comparison_find_item (self, selection);
  field = fx_selection_get_field (selection, self->own, &offset);
  if (field == NULL || field->value != FX_VALUE_DATA || item == NULL || item->sectors[0] == NULL)
    offset = 0;
  while (index < stops->len &&
         locate_stop (&g_array_index (stops, Stop, index), selection->place, item, offset) < !backwards)
    index++;
  stop = &g_array_index (stops, Stop, (backwards ? index + stops->len - 1 : index) % stops->len);
  self->stop_item = stop->item;
  self->stop_selection = select_stop (stop, self->own);
  *selection = self->stop_selection;
  return TRUE;
}

static void
fx_comparison_get_property (GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  FxComparison *self = FX_COMPARISON (object);

  if (id == PROP_NAME)
    g_value_set_string (value, self->name);
  else if (id == PROP_DIFF)
    g_value_set_pointer (value, self->diff);
  else
    G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, pspec);
}

static void
fx_comparison_finalize (GObject *object)
{
  FxComparison *self = FX_COMPARISON (object);

  g_cancellable_cancel (self->cancellable);
  g_clear_object (&self->cancellable);
  g_clear_pointer (&self->own, fx_disk_unref);
  g_clear_pointer (&self->other, fx_disk_unref);
  g_clear_pointer (&self->diff, fx_diff_unref);
  g_free (self->name);
  G_OBJECT_CLASS (fx_comparison_parent_class)->finalize (object);
}

static void
fx_comparison_class_init (FxComparisonClass *klass)
{
  const GParamFlags flags = G_PARAM_READABLE | G_PARAM_EXPLICIT_NOTIFY | G_PARAM_STATIC_STRINGS;
  GObjectClass *object_class = G_OBJECT_CLASS (klass);

  object_class->get_property = fx_comparison_get_property;
  object_class->finalize = fx_comparison_finalize;
  properties[PROP_NAME] = g_param_spec_string ("name", NULL, NULL, NULL, flags);
  properties[PROP_DIFF] = g_param_spec_pointer ("diff", NULL, NULL, flags);
  g_object_class_install_properties (object_class, N_PROPS, properties);
}

static void
fx_comparison_init (FxComparison *self)
{
}

const FxMergeChoice *
fx_merge_find (const FxMerge *self, FxAddress address)
{
  g_return_val_if_fail (self != NULL, NULL);

  for (guint i = 0; i < self->places->len; i++)
    {
      const GArray *choices = g_ptr_array_index (self->tracks, i);

      for (guint k = 0;
           fx_cyl_head_equal (g_array_index (self->places, FxCylHead, i), address.place) && k < choices->len; k++)
        {
          const FxMergeChoice *choice = &g_array_index (choices, FxMergeChoice, k);

          if (choice->result != NULL && choice->address.number == address.number && choice->address.nth == address.nth)
            return choice;
        }
    }
  return NULL;
}
