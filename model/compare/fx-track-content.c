#include "model/compare/fx-track-content.h"

#include "model/decode/fx-decode.h"
#include "model/decode/fx-gaps.h"
#include "model/query/fx-match.h"
#include "model/surface/fx-cells-find.h"

static gboolean
holds_cells (const FxCellStream *stream, const FxCellStream *from, FxRange cells)
{
  guint32 count = fx_range_length (cells) / 32 * 32;
  FxRange within = { 0, stream->cells->count };

  while ((within.start = fx_stream_find (stream, within, fx_stream_get (from, cells.start, 32), 32)) != FX_NO_CELL)
    {
      if (fx_streams_agree (stream, within.start, from, cells.start, count))
        return TRUE;
      within.start++;
    }
  return FALSE;
}

static gboolean
holds_bytes (const FxField *field, const guint8 *bytes, guint32 count)
{
  for (guint32 at = 0; at + count <= field->size; at++)
    if (field->bytes[at] == bytes[0] && memcmp (field->bytes + at, bytes, count) == 0)
      return TRUE;
  return FALSE;
}

/* The bytes may be kept as bytes, or as cells that now line up another way. */
static gboolean
holds_gap_data (const FxLayout *layout, const FxDecodedRevolution *from, const FxField *gap, FxRange bytes)
{
  FxRange cells = fx_field_get_cells (gap, bytes);

  /* The first clock depends on what went before. */
  cells.start += gap->step;
  for (guint revolution = 0; revolution < layout->n_revolutions; revolution++)
    {
      const FxDecodedRevolution *decoded = fx_layout_get_revolution (layout, revolution);

      for (guint i = 0; i < decoded->fields->len; i++)
        {
          const FxField *field = g_ptr_array_index (decoded->fields, i);

          if (holds_bytes (field, gap->bytes + bytes.start, fx_range_length (bytes)))
            return TRUE;
        }
      if (holds_cells (&decoded->stream, &from->stream, cells))
        return TRUE;
    }
  return FALSE;
}

/* Stray bytes that only some revolutions show are misreadings, not data. */
static gboolean
is_on_every_revolution (const FxLayout *layout, const FxField *gap, FxRange bytes)
{
  FxRange cells = fx_field_get_cells (gap, bytes);
  guint seen = 0;

  for (guint revolution = 0; revolution < layout->n_revolutions; revolution++)
    seen += holds_cells (&fx_layout_get_revolution (layout, revolution)->stream, &fx_layout_get_best (layout)->stream,
                         cells);
  return seen * 2 > layout->n_revolutions;
}

gboolean
fx_layout_loses_gap_data (const FxLayout *before, const FxLayout *after)
{
  const FxDecodedRevolution *decoded = fx_layout_get_best (before);

  for (guint i = 0; i < decoded->track_fields->fields->len; i++)
    {
      const FxField *gap = fx_sector_get_field (decoded->track_fields, i);
      g_autoptr (GArray) data = fx_decoded_find_gap_data (decoded, gap);

      for (guint run = 0; run < data->len; run++)
        {
          FxRange bytes = g_array_index (data, FxRange, run);

          if (is_on_every_revolution (before, gap, bytes) && !holds_gap_data (after, decoded, gap, bytes))
            return TRUE;
        }
    }
  return FALSE;
}

gboolean
fx_layout_has_unknown_data (const FxLayout *layout)
{
  const FxDecodedRevolution *decoded = fx_layout_get_best (layout);
  guint32 total = 0;

  for (guint i = 0; i < decoded->fields->len && !layout->is_noise; i++)
    {
      g_autoptr (GArray) data = fx_decoded_find_gap_data (decoded, g_ptr_array_index (decoded->fields, i));

      total += fx_ranges_total (data);
    }
  return total > 0;
}

gboolean
fx_disk_is_crosstalk (const FxDisk *disk, FxCylHead place)
{
  const FxLayout *layout = fx_track_get_layout (fx_disk_get_track (disk, place));

  if (place.quarter % 4 == 0)
    return FALSE;
  if (layout->sectors->len == 0)
    return layout->n_revolutions == 0 || !fx_layout_has_unknown_data (layout);
  for (guint i = 0; i < layout->sectors->len; i++)
    {
      const FxSector *sector = fx_layout_get_sector (layout, i);
      gboolean is_crosstalk = sector->states[FX_RECORD_DATA] <= FX_CHECK_BAD;

      for (guint side = 0; side < 2 && !is_crosstalk; side++)
        {
          const FxLayout *neighbour =
              fx_track_get_layout (fx_disk_get_track (disk, fx_cyl_head (place.quarter / 4 + side, place.head)));

          for (guint other = 0; other < neighbour->sectors->len; other++)
            is_crosstalk =
                is_crosstalk || fx_sectors_match (sector, fx_layout_get_sector (neighbour, other), FX_SAME_ID_AND_DATA);
        }
      if (!is_crosstalk)
        return FALSE;
    }
  return TRUE;
}
