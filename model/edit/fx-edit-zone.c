#include "model/edit/fx-edit-zone.h"

#include "model/decode/fx-decode.h"
#include "model/edit/fx-patch.h"

/* A zone's angles refer to the revolution that reads its sector best. */
static FxRange
get_zone_angles (const FxTrack *track, guint revolution, FxRange cells)
{
  const FxLayout *layout = fx_track_get_layout (track);
  guint reference = fx_layout_find_best_revolution (
      layout, fx_decoded_get_angles (fx_layout_get_revolution (layout, revolution), cells).start);
  guint32 start = MAX (fx_layout_align (layout, revolution, cells.start, reference), 0);

  if (fx_range_length (cells) >= fx_decoded_count_cells (fx_layout_get_revolution (layout, revolution)))
    return (FxRange){ 0, FX_TURN };
  return fx_decoded_get_angles (fx_layout_get_revolution (layout, reference),
                                (FxRange){ start, start + fx_range_length (cells) });
}

/* A copy without zones at @angles, since a damaged zone cannot be written over. The flux and the cells are
 * unchanged. */
static FxTrack *
remove_zones (const FxTrack *track, FxRange angles)
{
  FxTrack *cleared;

  if (track->zones->len == 0)
    return fx_track_ref (track);
  cleared = fx_track_derive (track);
  fx_track_clear_zones (cleared, angles);
  fx_track_drop_slivers (cleared, fx_track_get_layout (track)->pll.cell);
  return cleared;
}

/* Writes @cells in every revolution: empty if @erase, else as @revolution has them. */
static FxTrack *
rewrite_cells (const FxTrack *track, guint revolution, FxRange cells, gboolean erase, GError **error)
{
  g_autoptr (FxTrack) cleared = remove_zones (track, get_zone_angles (track, revolution, cells));
  g_autoptr (FxPatch) patch = fx_patch_new (cleared, revolution);
  const FxCellStream *stream = &fx_layout_get_revolution (fx_track_get_layout (cleared), revolution)->stream;

  for (guint32 cell = cells.start; cell < cells.end; cell++)
    fx_patch_set (patch, cell, 1, !erase && fx_stream_get (stream, cell, 1));
  return fx_patch_apply (patch, error);
}

static FxTrack *
paint_range (const FxTrack *track, guint revolution, FxRange cells, FxRange angles, FxPaint paint, GError **error)
{
  static const FxZoneKind kinds[] = { FX_ZONE_WEAK, FX_ZONE_NEUTRAL, FX_ZONE_DAMAGED };
  FxTrack *result =
      paint == FX_PAINT_WEAK ? fx_track_derive (track) : rewrite_cells (track, revolution, cells, TRUE, error);

  if (result != NULL && paint != FX_PAINT_NO_FLUX)
    fx_track_add_zone (result, kinds[paint], angles);
  return result;
}

FxTrack *
fx_edit_paint_cells (const FxTrack *track, guint revolution, FxRange cells, FxPaint paint, GError **error)
{
  g_return_val_if_fail (paint <= FX_PAINT_NO_FLUX, NULL);

  if (!fx_track_check_cells (track, revolution, cells, error))
    return NULL;
  return paint_range (track, revolution, cells, get_zone_angles (track, revolution, cells), paint, error);
}

FxTrack *
fx_edit_paint_bytes (const FxTrack *track, const FxSector *sector, FxRange bytes, FxPaint paint, GError **error)
{
  const FxLayout *layout;
  const FxSector *best;
  const FxField *data;
  FxTrack *result;
  FxRange cells;

  g_return_val_if_fail (track != NULL, NULL);
  g_return_val_if_fail (sector != NULL, NULL);
  g_return_val_if_fail (paint <= FX_PAINT_NO_FLUX, NULL);

  layout = fx_track_get_layout (track);
  best = fx_layout_get_sector (layout, sector->index);
  data = fx_sector_find_field (best, FX_VALUE_DATA);
  if (!fx_sector_find_data_cells (best, bytes, &cells, error))
    return NULL;
  result = fx_track_ref (track);
  /* The last pass goes first, because erasing it cannot move the cells before it. */
  for (guint pass = fx_field_count_passes (data); result != NULL && pass-- > 0;)
    {
      g_autoptr (FxTrack) before = result;

      cells = fx_field_get_pass_cells (data, bytes, pass);
      result = paint_range (before, best->revolution, cells,
                            fx_decoded_get_angles (fx_layout_get_revolution (layout, best->revolution), cells), paint,
                            error);
    }
  return result;
}

FxTrack *
fx_edit_clear_cells (const FxTrack *track, guint revolution, FxRange cells, GError **error)
{
  return fx_track_check_cells (track, revolution, cells, error) ? rewrite_cells (track, revolution, cells, FALSE, error)
                                                                : NULL;
}

FxTrack *
fx_edit_clear_bytes (const FxTrack *track, const FxSector *sector, FxRange bytes, FxCheckPolicy check, GError **error)
{
  const FxField *data;
  g_autoptr (FxTrack) cleared = NULL;
  FxRange cells;

  g_return_val_if_fail (track != NULL, NULL);
  g_return_val_if_fail (sector != NULL, NULL);

  data = fx_sector_find_field (sector, FX_VALUE_DATA);
  cleared = fx_track_ref (track);
  if (!fx_sector_find_data_cells (sector, bytes, &cells, error))
    return NULL;
  for (guint pass = 0; pass < fx_field_count_passes (data); pass++)
    {
      g_autoptr (FxTrack) before = cleared;

      cleared = remove_zones (before,
                              get_zone_angles (track, sector->revolution, fx_field_get_pass_cells (data, bytes, pass)));
    }
  /* The two tracks have the same cells, so the reading serves for both. */
  return fx_edit_write (cleared, sector, bytes.start, sector->values.data + bytes.start, fx_range_length (bytes), check,
                        error);
}
