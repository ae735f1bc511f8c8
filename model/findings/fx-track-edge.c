#include "model/findings/fx-track-edge.h"

#include "model/decode/fx-decode.h"

/* Crosstalk between two tracks has more jitter than this. */
#define CLEAN_JITTER 0.1

guint
fx_layout_count_shared_ids (const FxLayout *layout, const FxLayout *other)
{
  guint count = 0;

  for (guint i = 0; i < layout->sectors->len; i++)
    {
      const FxSector *sector = fx_layout_get_sector (layout, i);
      const FxSector *same_number = fx_layout_find_sector (other, fx_sector_get_number (sector), 0);

      count += same_number != NULL && fx_sector_same_id (sector, same_number);
    }
  return count;
}

/* Of two tracks that read equally well, the one nearer to a whole cylinder ranks higher. */
static guint
rank_track (const FxLayout *layout, guint quarter)
{
  guint rank = (quarter % 4 == 0) + (quarter % 2 == 0);

  for (guint i = 0; i < layout->sectors->len; i++)
    rank += 3 * fx_sector_get_quality (fx_layout_get_sector (layout, i));
  return rank;
}

static gboolean
repeats (const FxLayout *layout, const FxLayout *other)
{
  if (layout->sectors->len > 0)
    return fx_layout_count_shared_ids (layout, other) > 0;
  return other->n_revolutions > 0 &&
         fx_cells_equal (fx_layout_get_best (layout)->stream.cells, fx_layout_get_best (other)->stream.cells);
}

gboolean
fx_disk_is_track_edge (const FxDisk *disk, FxCylHead place)
{
  const FxLayout *layout = fx_track_get_layout (fx_disk_get_track (disk, place));

  if (place.quarter % 4 != 0 && layout->sectors->len == 0 && fx_layout_get_best (layout)->clock.jitter > CLEAN_JITTER)
    return TRUE;
  for (guint quarter = MAX (place.quarter, 3) - 3; quarter <= place.quarter + 3U; quarter++)
    {
      const FxLayout *other = fx_track_get_layout (fx_disk_get_track (disk, (FxCylHead){ quarter, place.head }));

      if (quarter != place.quarter && repeats (layout, other) &&
          rank_track (other, quarter) > rank_track (layout, place.quarter))
        return TRUE;
    }
  return FALSE;
}
