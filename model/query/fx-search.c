#include "model/query/fx-search.h"

#include "model/decode/fx-decode.h"

typedef struct
{
  const FxDisk *disk;
  const guint8 *bytes;
  gsize count;
  const guint8 *other_case;
  GArray *matches;
} Search;

static gboolean
matches_at (const Search *search, const guint8 *bytes)
{
  for (gsize i = 0; i < search->count; i++)
    if (bytes[i] != search->bytes[i] && bytes[i] != search->other_case[i])
      return FALSE;
  return TRUE;
}

static void
search_field (const Search *search, FxCylHead place, guint revolution, const FxField *field, guint32 size)
{
  for (guint32 at = 0; at + search->count <= size && search->matches->len < FX_MAX_MATCHES; at++)
    if (matches_at (search, field->bytes + at))
      {
        FxRange bytes = { at, at + search->count };
        FxSelection match = field->sector != NULL ? fx_selection_for_sector (place, field->sector, bytes)
                                                  : fx_selection_for_cells (search->disk, place, revolution,
                                                                            fx_field_get_cells (field, bytes));

        g_array_append_val (search->matches, match);
        at += search->count - 1;
      }
}

static void
search_track (const Search *search, FxCylHead place, const FxLayout *layout)
{
  const FxSector *track_fields = fx_layout_get_best (layout)->track_fields;

  for (guint i = 0; i < layout->sectors->len; i++)
    {
      const FxSector *sector = fx_layout_get_sector (layout, i);

      /* The bytes that an oversized sector shares with its neighbours are searched in those neighbours. */
      if (sector->values.data != NULL)
        search_field (search, place, sector->revolution, fx_sector_find_field (sector, FX_VALUE_DATA),
                      sector->states[FX_RECORD_DATA] == FX_CHECK_BAD ? fx_layout_count_own_bytes (layout, sector)
                                                                     : sector->values.size);
    }
  for (guint i = 0; i < track_fields->fields->len; i++)
    if (fx_sector_get_field (track_fields, i)->kind == FX_FIELD_GAP)
      search_field (search, place, layout->best_revolution, fx_sector_get_field (track_fields, i),
                    fx_sector_get_field (track_fields, i)->size);
}

static int
compare_selections (gconstpointer a, gconstpointer b)
{
  const FxSelection *pair[] = { a, b };
  guint64 keys[2];

  for (guint i = 0; i < 2; i++)
    keys[i] = (guint64) pair[i]->place.quarter << 48 | (guint64) pair[i]->place.head << 32 | pair[i]->cells.start;
  return (keys[0] > keys[1]) - (keys[0] < keys[1]);
}

void
fx_search_sort (GArray *matches)
{
  g_array_sort (matches, compare_selections);
}

GArray *
fx_search_bytes (const FxDisk *disk, const guint8 *bytes, gsize count, const guint8 *other_case)
{
  Search search = {
    .disk = disk,
    .bytes = bytes,
    .count = count,
    .other_case = other_case != NULL ? other_case : bytes,
    .matches = g_array_new (FALSE, FALSE, sizeof (FxSelection)),
  };

  for (guint i = 0; i < disk->slots->len && count > 0; i++)
    {
      const FxLayout *layout = fx_track_peek_layout (fx_disk_get_slot (disk, i)->track);

      if (layout != NULL && layout->n_revolutions > 0)
        search_track (&search, fx_disk_get_slot (disk, i)->place, layout);
    }
  fx_search_sort (search.matches);
  return search.matches;
}

GArray *
fx_search_state (const FxDisk *disk, FxSectorState state)
{
  GArray *matches = g_array_new (FALSE, FALSE, sizeof (FxSelection));

  for (guint i = 0; i < disk->slots->len; i++)
    {
      const FxLayout *layout = fx_track_peek_layout (fx_disk_get_slot (disk, i)->track);

      for (guint index = 0; layout != NULL && index < layout->sectors->len; index++)
        {
          const FxSector *sector = fx_layout_get_sector (layout, index);
          guint32 first = sector->weak != NULL ? g_array_index (sector->weak, FxRange, 0).start : 0;
          FxSelection match =
              fx_selection_for_sector (fx_disk_get_slot (disk, i)->place, sector, (FxRange){ first, first + 1 });

          if (fx_sector_get_state (sector) == state)
            g_array_append_val (matches, match);
        }
    }
  return matches;
}

guint
fx_search_step (const GArray *matches, const FxSelection *from, gboolean backwards)
{
  guint index = 0;

  g_assert (matches->len > 0);
  while (index < matches->len &&
         compare_selections (&g_array_index (matches, FxSelection, index), from) < (backwards ? 0 : 1))
    index++;
  return (backwards ? index + matches->len - 1 : index) % matches->len;
}
