#include "codecs/formats/cells/fx-woz-track.h"

#include "codecs/common/fx-recording.h"
#include "codecs/formats/cells/fx-woz-private.h"
#include "model/decode/fx-decode.h"
#include "model/edit/fx-weak-bits.h"
#include "model/surface/fx-cells-find.h"

/* Emulators leave shorter stretches at write splices. */
#define SHORTEST_BLANK 16
/* The empty cells that a nibble may have after it. */
#define PAUSE 2

enum
{
  RECORD_INDEX = 0,
  RECORD_KIND = 4,
  RECORD_START = 8,
  RECORD_COUNT = 12,
  RECORD_SIZE = 16
};

static void
blank_zone (FxCells *cells, FxRange range, FxZoneKind kind, guint index, GByteArray *records)
{
  g_autoptr (FxCells) hidden = fx_cells_new (fx_range_length (range));

  fx_cells_append_range (hidden, cells, range);
  for (guint32 cell = range.start; cell < range.end; cell++)
    fx_cells_set (cells, cell, FALSE);
  if (kind == FX_ZONE_NEUTRAL && hidden->count >= SHORTEST_BLANK && fx_cells_count_ones (hidden) == 0)
    return;
  fx_put_le32 (records, index);
  fx_put_le32 (records, kind);
  fx_put_le32 (records, range.start);
  fx_put_le32 (records, hidden->count);
  g_byte_array_append (records, hidden->bits, (hidden->count + 7) / 8);
}

FxCells *
fx_woz_make_cells (const FxTrack *track, guint index, GByteArray *records)
{
  g_autoptr (FxTrack) flat = fx_track_to_weak_zones (track);
  const FxDecodedRevolution *decoded = fx_layout_get_revolution (fx_track_get_layout (flat), 0);
  FxCells *cells = fx_cells_new_from_bits (decoded->stream.cells->bits, fx_decoded_count_cells (decoded));

  for (guint i = 0; i < flat->zones->len; i++)
    {
      const FxZone *zone = &g_array_index (flat->zones, FxZone, i);
      FxRange range = fx_decoded_get_cells (decoded, zone->angles);

      range.end = MIN (range.end, cells->count);
      if (range.start < range.end)
        blank_zone (cells, range, zone->kind, index, records);
    }
  return cells;
}

static void
add_zone (GArray *zones, const FxCells *cells, FxZoneKind kind, FxRange range)
{
  guint32 count = MAX (cells->count, 1);
  FxZone zone = { kind, { (guint64) range.start * FX_TURN / count, (guint64) range.end * FX_TURN / count } };

  g_array_append_val (zones, zone);
}

static gboolean
is_blank (const FxCells *cells, FxRange range)
{
  for (guint32 cell = range.start; cell < range.end; cell++)
    if (fx_cells_get (cells, cell))
      return FALSE;
  return TRUE;
}

/* A record is stale if another program has since written there. */
static void
restore_zones (FxCells *cells, guint index, FxReader records, GArray *zones)
{
  const guint8 *record;
  guint32 done = 0;

  while ((record = fx_reader_take (&records, RECORD_SIZE, NULL)) != NULL)
    {
      guint32 kind = fx_get_le32 (record + RECORD_KIND);
      guint32 start = fx_get_le32 (record + RECORD_START);
      guint32 count = fx_get_le32 (record + RECORD_COUNT);
      const guint8 *bits = fx_reader_take (&records, ((gsize) count + 7) / 8, NULL);

      if (bits == NULL)
        return;
      if (fx_get_le32 (record + RECORD_INDEX) != index || kind > FX_ZONE_DAMAGED || count == 0 || start < done ||
          (guint64) start + count > cells->count || !is_blank (cells, (FxRange){ start, start + count }))
        continue;
      for (guint32 i = 0; i < count; i++)
        fx_cells_set (cells, start + i, bits[i / 8] >> (7 - i % 8) & 1);
      done = start + count;
      add_zone (zones, cells, kind, (FxRange){ start, done });
    }
}

static void
find_blanks (const FxCells *cells, GArray *zones)
{
  FxCellStream stream = { cells, NULL };
  FxRange within = { 0, cells->count > SHORTEST_BLANK ? cells->count - SHORTEST_BLANK + 1 : 0 };

  while ((within.start = fx_stream_find (&stream, within, 0, SHORTEST_BLANK)) != FX_NO_CELL)
    {
      FxRange blank = { within.start > 0 ? within.start + PAUSE : 0, within.start };

      while (blank.end < cells->count && !fx_cells_get (cells, blank.end))
        blank.end++;
      add_zone (zones, cells, FX_ZONE_NEUTRAL, blank);
      within.start = blank.end;
    }
}

FxTrack *
fx_woz_make_track (FxCells *cells, guint timing, guint index, FxReader records)
{
  g_autoptr (GArray) stored = g_array_new (FALSE, FALSE, sizeof (FxZone));
  g_autoptr (GArray) zones = g_array_new (FALSE, FALSE, sizeof (FxZone));
  FxTrack *track;

  restore_zones (cells, index, records, stored);
  find_blanks (cells, zones);
  g_array_append_vals (zones, stored->data, stored->len);
  track =
      fx_track_new_single (fx_revolution_new_cells (cells, (guint64) cells->count * timing * FX_APPLESAUCE_TICK_NS));
  for (guint i = 0; i < zones->len; i++)
    fx_track_add_zone (track, g_array_index (zones, FxZone, i).kind, g_array_index (zones, FxZone, i).angles);
  return track;
}

GBytes *
fx_woz_make_flux (const FxTrack *track)
{
  const FxRevolution *revolution = fx_track_get_revolution (track, 0);
  g_autoptr (FxFlux) flux = fx_revolution_dup_flux (revolution);
  gint64 period = fx_ticks_get_period (revolution, FX_APPLESAUCE_TICK_NS);
  GByteArray *out = g_byte_array_new ();
  /* The intervals make a loop, so the first starts at the last transition. */
  gint64 previous = flux->count > 0 ? fx_ticks_from_angle (flux->at[flux->count - 1], period) - period : 0;

  for (guint32 i = 0; i < flux->count; i++)
    {
      gint64 tick = fx_ticks_from_angle (flux->at[i], period);

      fx_applesauce_put_interval (out, tick - previous);
      previous = tick;
    }
  return g_byte_array_free_to_bytes (out);
}
