#include "app/panels/fx-file-list.h"

struct _FxFileItem
{
  GObject parent_instance;

  FxVolume *volume;
  const FxEntry *entry;
};

struct _FxFileList
{
  GObject parent_instance;

  FxVolume *volume;
  GPtrArray *items;
};

enum
{
  PROP_VOLUME = 1,
  N_PROPS
};

static GParamSpec *properties[N_PROPS];
static guint changed_signal;

static void fx_file_list_model_init (GListModelInterface *iface);

G_DEFINE_FINAL_TYPE (FxFileItem, fx_file_item, G_TYPE_OBJECT)
G_DEFINE_FINAL_TYPE_WITH_CODE (FxFileList, fx_file_list, G_TYPE_OBJECT,
                               G_IMPLEMENT_INTERFACE (G_TYPE_LIST_MODEL, fx_file_list_model_init))

const FxVolume *
fx_file_item_get_volume (FxFileItem *self)
{
  g_return_val_if_fail (FX_IS_FILE_ITEM (self), NULL);

  return self->volume;
}

const FxEntry *
fx_file_item_get_entry (FxFileItem *self)
{
  g_return_val_if_fail (FX_IS_FILE_ITEM (self), NULL);

  return self->entry;
}

static gboolean
has_same_attributes (const FxEntry *a, const FxEntry *b)
{
  return a->size == b->size && a->flags == b->flags && a->damage == b->damage && a->user == b->user &&
         a->load_address == b->load_address && g_strcmp0 (a->kind, b->kind) == 0 &&
         g_strcmp0 (a->modified, b->modified) == 0;
}

static void
set_entry (FxFileItem *self, const FxVolume *volume, const FxEntry *entry)
{
  g_autoptr (FxVolume) old = self->volume;
  gboolean differs = old != NULL && !has_same_attributes (self->entry, entry);

  self->volume = fx_volume_ref (volume);
  self->entry = entry;
  if (differs)
    g_signal_emit (self, changed_signal, 0);
}

static void
fx_file_item_finalize (GObject *object)
{
  g_clear_pointer (&FX_FILE_ITEM (object)->volume, fx_volume_unref);
  G_OBJECT_CLASS (fx_file_item_parent_class)->finalize (object);
}

static void
fx_file_item_class_init (FxFileItemClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = fx_file_item_finalize;
  changed_signal = g_signal_new ("changed", FX_TYPE_FILE_ITEM, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
}

static void
fx_file_item_init (FxFileItem *self)
{
}

/* The volume has each folder before what it holds, so an entry goes after the last one that lies within its folder. */
static GPtrArray *
order_entries (const FxVolume *volume)
{
  GPtrArray *entries = g_ptr_array_new ();

  for (guint i = 0; volume != NULL && i < volume->entries->len; i++)
    {
      const FxEntry *entry = fx_volume_get_entry (volume, i);
      guint position = entries->len;

      while (position > 0 && !fx_entry_is_within (g_ptr_array_index (entries, position - 1), entry->folder))
        position--;
      g_ptr_array_insert (entries, (int) position, (gpointer) entry);
    }
  return entries;
}

static gboolean
stands_for (const FxFileItem *item, const FxEntry *entry)
{
  return g_str_equal (item->entry->path, entry->path);
}

void
fx_file_list_set_volume (FxFileList *self, const FxVolume *volume)
{
  g_autoptr (GPtrArray) entries = NULL;
  g_autoptr (GPtrArray) old = NULL;
  guint start = 0, n_removed, n_added;

  g_return_if_fail (FX_IS_FILE_LIST (self));

  if (volume == self->volume)
    return;
  g_clear_pointer (&self->volume, fx_volume_unref);
  self->volume = volume != NULL ? fx_volume_ref (volume) : NULL;
  entries = order_entries (volume);
  old = self->items;
  while (start < MIN (old->len, entries->len) && stands_for (old->pdata[start], entries->pdata[start]))
    start++;
  n_removed = old->len - start;
  n_added = entries->len - start;
  while (MIN (n_removed, n_added) > 0 &&
         stands_for (old->pdata[start + n_removed - 1], entries->pdata[start + n_added - 1]))
    {
      n_removed--;
      n_added--;
    }

  self->items = g_ptr_array_new_full (entries->len, g_object_unref);
  for (guint i = 0; i < entries->len; i++)
    if (i >= start && i < start + n_added)
      g_ptr_array_add (self->items, g_object_new (FX_TYPE_FILE_ITEM, NULL));
    else
      g_ptr_array_add (self->items, g_object_ref (old->pdata[i < start ? i : i - n_added + n_removed]));
  for (guint i = 0; i < entries->len; i++)
    set_entry (self->items->pdata[i], volume, entries->pdata[i]);
  if (n_removed > 0 || n_added > 0)
    g_list_model_items_changed (G_LIST_MODEL (self), start, n_removed, n_added);
  g_object_notify_by_pspec (G_OBJECT (self), properties[PROP_VOLUME]);
}

const FxVolume *
fx_file_list_get_volume (FxFileList *self)
{
  g_return_val_if_fail (FX_IS_FILE_LIST (self), NULL);

  return self->volume;
}

guint
fx_file_list_find (FxFileList *self, const FxEntry *entry)
{
  g_return_val_if_fail (FX_IS_FILE_LIST (self), G_MAXUINT);

  for (guint i = 0; i < self->items->len; i++)
    if (((const FxFileItem *) self->items->pdata[i])->entry == entry)
      return i;
  return G_MAXUINT;
}

static GType
get_item_type (GListModel *model)
{
  return FX_TYPE_FILE_ITEM;
}

static guint
get_n_items (GListModel *model)
{
  return FX_FILE_LIST (model)->items->len;
}

static gpointer
get_item (GListModel *model, guint position)
{
  return position < get_n_items (model) ? g_object_ref (FX_FILE_LIST (model)->items->pdata[position]) : NULL;
}

static void
fx_file_list_model_init (GListModelInterface *iface)
{
  iface->get_item_type = get_item_type;
  iface->get_n_items = get_n_items;
  iface->get_item = get_item;
}

static void
fx_file_list_get_property (GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  if (id == PROP_VOLUME)
    g_value_set_pointer (value, FX_FILE_LIST (object)->volume);
  else
    G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, pspec);
}

static void
fx_file_list_set_property (GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  if (id == PROP_VOLUME)
    fx_file_list_set_volume (FX_FILE_LIST (object), g_value_get_pointer (value));
  else
    G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, pspec);
}

static void
fx_file_list_finalize (GObject *object)
{
  FxFileList *self = FX_FILE_LIST (object);

  g_clear_pointer (&self->volume, fx_volume_unref);
  g_ptr_array_unref (self->items);
  G_OBJECT_CLASS (fx_file_list_parent_class)->finalize (object);
}

static void
fx_file_list_class_init (FxFileListClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);

  object_class->get_property = fx_file_list_get_property;
  object_class->set_property = fx_file_list_set_property;
  object_class->finalize = fx_file_list_finalize;
  properties[PROP_VOLUME] =
      g_param_spec_pointer ("volume", NULL, NULL, G_PARAM_READWRITE | G_PARAM_EXPLICIT_NOTIFY | G_PARAM_STATIC_STRINGS);
  g_object_class_install_properties (object_class, N_PROPS, properties);
}

static void
fx_file_list_init (FxFileList *self)
{
  self->items = g_ptr_array_new ();
}
