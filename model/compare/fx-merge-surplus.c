#include "model/compare/fx-merge-surplus.h"

#include "model/compare/fx-track-content.h"
#include "model/decode/fx-decode.h"
#include "model/query/fx-missing.h"

/* The gaps round a sector, and the error of its predicted place, are within this share of its length. */
#define MARGIN_SHARE 4

/* Removes the angles that @sector, which may be NULL, would take up from @start on. */
static void
remove_sector (FxUnmatched *unmatched, guint32 start, const FxSector *sector)
{
  gint64 length = sector != NULL ? MIN (fx_range_length (sector->angles), FX_TURN) : 0;

  /* Either range may cross the index, so it is removed a turn earlier and a turn later too. */
  for (gint64 from = (gint64) start - FX_TURN; length > 0 && from <= start + FX_TURN; from += FX_TURN)
    {
      FxRange angles = { MAX (from - length / MARGIN_SHARE, 0), MAX (from + length + length / MARGIN_SHARE, 0) };

      fx_ranges_remove (unmatched->recording, angles);
      fx_ranges_remove (unmatched->gap_data, angles);
    }
}

/* What is left of a sector that the dump could not read is no content of its own, once @merged has that sector. */
static void
remove_ruins (FxUnmatched *unmatched, const FxLayout *layout, const GArray *missing, FxCylHead place,
              const FxLayout *merged)
{
  FxRange indexes = fx_missing_find_track (missing, place);

  for (guint i = indexes.start; i < indexes.end; i++)
    remove_sector (unmatched, fx_missing_get (missing, i)->angles.start,
                   fx_layout_find_sector (merged, fx_missing_get (missing, i)->number, 0));
  for (guint i = 0; i < layout->sectors->len; i++)
    {
      const FxSector *sector = fx_layout_get_sector (layout, i);

      if (!fx_sector_is_error_free (sector))
        remove_sector (unmatched, sector->angles.start,
                       fx_layout_find_sector (merged, fx_sector_get_number (sector), 0));
    }
}

FxSurplus
fx_merge_find_surplus (const FxDisk *dump, const GArray *missing, FxCylHead place, const FxTrack *merged)
{
  const FxTrack *track = fx_disk_get_track (dump, place);
  g_auto (FxUnmatched) unmatched = { NULL };

  if (fx_track_is_empty (track) || fx_disk_is_crosstalk (dump, place))
    return FX_SURPLUS_NONE;
  unmatched = fx_disk_find_unmatched (dump, place, merged);
  remove_ruins (&unmatched, fx_track_get_layout (track), missing, place, fx_track_get_layout (merged));
  if (unmatched.recording->len > 0)
    return FX_SURPLUS_RECORDING;
  return unmatched.gap_data->len > 0 ? FX_SURPLUS_GAP_DATA : FX_SURPLUS_NONE;
}
