/* Taking files off a volume. */
#include "model/fx-file-system.h"
#include "model/fx-replace.h"

#define MAX_DOUBTS_SHOWN 16

static void
add_doubts (GArray *doubts, const FxExtent *extent, const FxSector *sector)
{
  /* A failed check vouches for no byte of its sector. */
  if (sector == NULL || extent->damage & FX_DAMAGE_BAD)
    {
      fx_ranges_add (doubts, (FxRange){ extent->offset, extent->offset + fx_range_length (extent->bytes) });
      return;
    }
  for (guint i = 0; sector->weak != NULL && i < sector->weak->len; i++)
    {
      FxRange weak = g_array_index (sector->weak, FxRange, i);
      guint32 start = MAX (weak.start, extent->bytes.start);
      guint32 end = MIN (weak.end, extent->bytes.end);
      guint32 shift = extent->offset - extent->bytes.start;

      if (start < end)
        fx_ranges_add (doubts, (FxRange){ start + shift, end + shift });
    }
}

static guint8 *
read_entry (const FxVolume *self, const FxEntry *entry, GArray **doubts)
{
  g_autoptr (GArray) found = fx_ranges_new ();
  guint8 *bytes = g_malloc0 (entry->size + 1);
  guint32 done = 0;

  for (guint i = 0; i < entry->extents->len; i++)
    {
      const FxExtent *extent = fx_extents_get (entry->extents, i);
      const FxSector *sector = fx_extent_get_sector (extent, self->disk);

      if (extent->offset > done)
        fx_ranges_add (found, (FxRange){ done, extent->offset });
      if (sector != NULL)
        memcpy (bytes + extent->offset, sector->values.data + extent->bytes.start, fx_range_length (extent->bytes));
      add_doubts (found, extent, sector);
      done = extent->offset + fx_range_length (extent->bytes);
    }
  if (entry->size > done)
    fx_ranges_add (found, (FxRange){ done, entry->size });
  if (doubts != NULL)
    *doubts = g_steal_pointer (&found);
  return bytes;
}

GBytes *
fx_volume_read (const FxVolume *self, const FxEntry *entry, GArray **doubts)
{
  return g_bytes_new_take (read_entry (self, entry, doubts), entry->size);
}

GBytes *
fx_volume_export (const FxVolume *self, const FxEntry *entry, GArray **doubts)
{
  guint8 *bytes = read_entry (self, entry, doubts);

  if (self->file_system->unpack != NULL)
    self->file_system->unpack (bytes, entry->size);
  return g_bytes_new_take (bytes, entry->size);
}

char *
fx_doubts_describe (const GArray *doubts)
{
  GString *text = g_string_new (NULL);

  for (guint i = 0; i < MIN (doubts->len, MAX_DOUBTS_SHOWN); i++)
    g_string_append_printf (text, "%s%u-%u", i > 0 ? ", " : "", g_array_index (doubts, FxRange, i).start,
                            g_array_index (doubts, FxRange, i).end);
  if (doubts->len > MAX_DOUBTS_SHOWN)
    g_string_append_printf (text, _ (" and %u more"), doubts->len - MAX_DOUBTS_SHOWN);
  return g_string_free (text, FALSE);
}

char *
fx_entry_describe_attributes (const FxEntry *self)
{
  static const struct
  {
    FxEntryFlags flag;
    const char *name;
  } attributes[] = {
    { FX_ENTRY_READ_ONLY, N_ ("read-only") },
    { FX_ENTRY_HIDDEN, N_ ("hidden") },
    { FX_ENTRY_SYSTEM, N_ ("system") },
    { FX_ENTRY_ARCHIVE, N_ ("archive") },
  };
  GString *text = g_string_new (NULL);

  for (guint i = 0; i < G_N_ELEMENTS (attributes); i++)
    if (self->flags & attributes[i].flag)
      g_string_append_printf (text, "%s%s", text->len > 0 ? ", " : "", _ (attributes[i].name));
  return g_string_free (text, FALSE);
}

gboolean
fx_entry_is_within (const FxEntry *self, const FxEntry *folder)
{
  while (self != NULL && self != folder)
    self = self->folder;
  return self == folder;
}

/* A link in a folder's place is refused, since it could lead anywhere. */
static gboolean
make_folder (GFile *file, GError **error)
{
  return g_file_query_file_type (file, G_FILE_QUERY_INFO_NOFOLLOW_SYMLINKS, NULL) == G_FILE_TYPE_DIRECTORY ||
         g_file_make_directory (file, NULL, error);
}

gboolean
fx_volume_extract (const FxVolume *self, const FxEntry *entry, const FxEntry *top, GFile *destination,
                   gboolean overwrite, GError **error)
{
  g_autoptr (GSList) steps = NULL;
  g_autoptr (GFile) file = g_object_ref (destination);
  g_autoptr (GBytes) bytes = NULL;

  g_return_val_if_fail (entry != NULL && entry != top, FALSE);

  for (const FxEntry *step = entry; step != NULL && step != top; step = step->folder)
    steps = g_slist_prepend (steps, (gpointer) step);
  for (const GSList *link = steps; link != NULL; link = link->next)
    {
      const FxEntry *step = link->data;
      g_autoptr (GFile) parent = file;

      file = g_file_get_child (parent, step->host_name);
      if (step->flags & FX_ENTRY_FOLDER && !make_folder (file, error))
        return FALSE;
    }
  if (entry->flags & FX_ENTRY_FOLDER)
    return TRUE;
  bytes = fx_volume_export (self, entry, NULL);
  return fx_file_replace (file, bytes, overwrite ? FX_REPLACE_NAME_ONLY : FX_REPLACE_NOTHING, error);
}

gboolean
fx_entry_has_sector (const FxEntry *self, FxPlace place, guint sector)
{
  for (guint i = 0; i < self->extents->len; i++)
    if (fx_extents_get (self->extents, i)->sector == sector &&
        fx_place_equal (fx_extents_get (self->extents, i)->place, place))
      return sector != FX_NO_SECTOR;
  return FALSE;
}
