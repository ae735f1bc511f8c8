#include "app/panels/fx-finding-list.h"

#define LIST_KEY "fx-finding-list"
/* Each typed byte is an edit, so the disk is examined again only after this many milliseconds without one. */
#define EDIT_PAUSE 200

struct _FxFindingItem
{
  GObject parent_instance;

  FxDisk *disk;
  GPtrArray *findings; /* It keeps the finding alive. */
  const FxFinding *finding;
};

struct _FxFindingList
{
  GObject parent_instance;

  FxDisk *disk;
  GCancellable *cancellable; /* Finalizing cancels it, so a task that succeeds finds the list still there. */
  GPtrArray *items;
  FxVerdict *verdict;
  guint timeout;
};

enum
{
  PROP_VERDICT = 1,
  N_PROPS
};

static GParamSpec *properties[N_PROPS];

static void fx_finding_list_model_init (GListModelInterface *iface);

G_DEFINE_FINAL_TYPE (FxFindingItem, fx_finding_item, G_TYPE_OBJECT)
G_DEFINE_FINAL_TYPE_WITH_CODE (FxFindingList, fx_finding_list, G_TYPE_OBJECT,
                               G_IMPLEMENT_INTERFACE (G_TYPE_LIST_MODEL, fx_finding_list_model_init))

const FxFinding *
fx_finding_item_get_finding (FxFindingItem *self)
{
  g_return_val_if_fail (FX_IS_FINDING_ITEM (self), NULL);

  return self->finding;
}

const FxDisk *
fx_finding_item_get_disk (FxFindingItem *self)
{
  g_return_val_if_fail (FX_IS_FINDING_ITEM (self), NULL);

  return self->disk;
}

static void
fx_finding_item_finalize (GObject *object)
{
  FxFindingItem *self = FX_FINDING_ITEM (object);

  g_clear_pointer (&self->findings, g_ptr_array_unref);
  g_clear_pointer (&self->disk, fx_disk_unref);
  G_OBJECT_CLASS (fx_finding_item_parent_class)->finalize (object);
}

static void
fx_finding_item_class_init (FxFindingItemClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = fx_finding_item_finalize;
}

static void
fx_finding_item_init (FxFindingItem *self)
{
}

static void
collect_in_thread (GTask *task, gpointer source, gpointer disk, GCancellable *cancellable)
{
  g_task_return_pointer (task, fx_findings_collect (disk, cancellable), (GDestroyNotify) g_ptr_array_unref);
}

static void
collected_cb (GObject *source, GAsyncResult *result, gpointer data)
{
  g_autoptr (GPtrArray) findings = g_task_propagate_pointer (G_TASK (result), NULL);
  g_autoptr (GPtrArray) old_items = NULL;
  g_autoptr (FxVerdict) old_verdict = NULL;
  FxFindingList *self = data;

  if (findings == NULL)
    return;
  old_items = self->items;
  self->items = g_ptr_array_new_full (findings->len, g_object_unref);
  for (guint i = 0; i < findings->len; i++)
    {
      FxFindingItem *item = g_object_new (FX_TYPE_FINDING_ITEM, NULL);

      item->disk = fx_disk_ref (self->disk);
      item->findings = g_ptr_array_ref (findings);
      item->finding = g_ptr_array_index (findings, i);
      g_ptr_array_add (self->items, item);
    }
  old_verdict = self->verdict;
  self->verdict = fx_verdict_new (self->disk, findings);
  if (old_items->len > 0 || findings->len > 0)
    g_list_model_items_changed (G_LIST_MODEL (self), 0, old_items->len, findings->len);
  if (old_verdict == NULL || !g_str_equal (old_verdict->sentence, self->verdict->sentence) ||
      !g_str_equal (old_verdict->figures, self->verdict->figures))
    g_object_notify_by_pspec (G_OBJECT (self), properties[PROP_VERDICT]);
}

static void
start_cb (gpointer data)
{
  FxFindingList *self = data;
  g_autoptr (GTask) task = g_task_new (NULL, self->cancellable, collected_cb, self);

  self->timeout = 0;
  g_task_set_task_data (task, fx_disk_ref (self->disk), (GDestroyNotify) fx_disk_unref);
  g_task_run_in_thread (task, collect_in_thread);
}

static void
stop (FxFindingList *self)
{
  g_clear_handle_id (&self->timeout, g_source_remove);
  g_cancellable_cancel (self->cancellable);
  g_clear_object (&self->cancellable);
  g_clear_pointer (&self->disk, fx_disk_unref);
}

FxFindingList *
fx_finding_list_refresh (FxDocument *document)
{
  FxFindingList *self;

  g_return_val_if_fail (FX_IS_DOCUMENT (document), NULL);

  self = g_object_get_data (G_OBJECT (document), LIST_KEY);
  if (self == NULL)
    {
      self = g_object_new (FX_TYPE_FINDING_LIST, NULL);
      g_object_set_data_full (G_OBJECT (document), LIST_KEY, self, g_object_unref);
    }
  if (fx_document_get_disk (document) == self->disk || fx_document_is_decoding (document))
    return self;
  stop (self);
  self->cancellable = g_cancellable_new ();
  self->disk = fx_disk_ref (fx_document_get_disk (document));
  self->timeout = g_timeout_add_once (self->verdict != NULL ? EDIT_PAUSE : 0, start_cb, self);
  return self;
}

const FxVerdict *
fx_finding_list_get_verdict (FxFindingList *self)
{
  g_return_val_if_fail (FX_IS_FINDING_LIST (self), NULL);

  return self->verdict;
}

static GType
get_item_type (GListModel *model)
{
  return FX_TYPE_FINDING_ITEM;
}

static guint
get_n_items (GListModel *model)
{
  return FX_FINDING_LIST (model)->items->len;
}

static gpointer
get_item (GListModel *model, guint position)
{
  return position < get_n_items (model) ? g_object_ref (FX_FINDING_LIST (model)->items->pdata[position]) : NULL;
}

static void
fx_finding_list_model_init (GListModelInterface *iface)
{
  iface->get_item_type = get_item_type;
  iface->get_n_items = get_n_items;
  iface->get_item = get_item;
}

static void
fx_finding_list_get_property (GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  if (id == PROP_VERDICT)
    g_value_set_pointer (value, FX_FINDING_LIST (object)->verdict);
  else
    G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, pspec);
}

static void
fx_finding_list_finalize (GObject *object)
{
  FxFindingList *self = FX_FINDING_LIST (object);

  stop (self);
  g_ptr_array_unref (self->items);
  g_clear_pointer (&self->verdict, fx_verdict_free);
  G_OBJECT_CLASS (fx_finding_list_parent_class)->finalize (object);
}

static void
fx_finding_list_class_init (FxFindingListClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);

  object_class->get_property = fx_finding_list_get_property;
  object_class->finalize = fx_finding_list_finalize;
  properties[PROP_VERDICT] =
      g_param_spec_pointer ("verdict", NULL, NULL, G_PARAM_READABLE | G_PARAM_EXPLICIT_NOTIFY | G_PARAM_STATIC_STRINGS);
  g_object_class_install_properties (object_class, N_PROPS, properties);
}

static void
fx_finding_list_init (FxFindingList *self)
{
  self->items = g_ptr_array_new ();
}
