#include "model/decode/fx-align.h"

#include "model/decode/fx-decode.h"

#include <stdlib.h>

#define CONTEXT_CELLS 128
#define SEARCH_CELLS 48
#define MAX_ESTIMATE_ERRORS (2 * CONTEXT_CELLS / 8)
#define MAX_SEARCH_ERRORS (2 * CONTEXT_CELLS / 32)

/* Counts cells from the start of the nearest record that both revolutions read. An earlier record is preferred, except
 * in a sync field, which was written together with the record after it. */
static gboolean
align_by_record (const FxLayout *layout, guint from, guint32 cell, guint to, gint64 *result)
{
  const GPtrArray *sectors = fx_layout_get_revolution (layout, from)->sectors;
  const FxField *field = fx_decoded_get_field_at (fx_layout_get_revolution (layout, from), cell, NULL);
  gint64 ahead_cost = field != NULL && field->kind == FX_FIELD_SYNC ? 0 : G_MAXUINT32;
  gint64 nearest = G_MAXINT64;

  for (guint i = 0; i < sectors->len; i++)
    {
      const FxSector *sector = g_ptr_array_index (sectors, i);
      const FxSector *other = fx_layout_get_sector_reading (layout, sector->index, to);

      for (guint record = 0; record < FX_N_RECORDS && other != NULL; record++)
        {
          gint64 past = (gint64) cell - sector->record_cells[record];
          gint64 cost = past >= 0 ? past : ahead_cost - past;
          gint64 drift = (gint64) other->record_cells[record] - sector->record_cells[record];

          if (sector->record_cells[record] == FX_NO_CELL || other->record_cells[record] == FX_NO_CELL ||
              cost >= nearest)
            continue;
          /* A sector that starts at the index may be first in one revolution and last in the other. */
          if (llabs (drift) > fx_decoded_count_cells (fx_layout_get_revolution (layout, to)) / 2)
            continue;
          nearest = cost;
          *result = cell + drift;
        }
    }
  return nearest != G_MAXINT64;
}

static guint
count_differences (const FxDecodedRevolution *a, gint64 in_a, const FxDecodedRevolution *b, gint64 in_b)
{
  gint64 before = MIN (CONTEXT_CELLS, MIN (in_a, in_b));
  guint count = 0;

  for (gint64 offset = -before; offset < 2 * CONTEXT_CELLS - before; offset += 32)
    count += __builtin_popcount (fx_stream_get (&a->stream, in_a + offset, 32) ^
                                 fx_stream_get (&b->stream, in_b + offset, 32));
  return count;
}

gint64
fx_layout_align (const FxLayout *layout, guint from, guint32 cell, guint to)
{
  const FxDecodedRevolution *source = fx_layout_get_revolution (layout, from);
  const FxDecodedRevolution *target = fx_layout_get_revolution (layout, to);
  gint64 estimate = cell;

  if (from == to)
    return cell;
  if (!align_by_record (layout, from, cell, to, &estimate))
    estimate = (gint64) fx_decoded_get_cell (target, fx_decoded_get_angle (source, cell + 0.5));
  if (count_differences (source, cell, target, estimate) <= MAX_ESTIMATE_ERRORS)
    return estimate;

  /* Nearest first, because filler matches at many shifts. In weak bits nothing matches, and the estimate stands. */
  for (int i = 2; i <= 2 * SEARCH_CELLS; i++)
    {
      gint64 candidate = estimate + (i % 2 ? -i / 2 : i / 2);

      if (count_differences (source, cell, target, candidate) <= MAX_SEARCH_ERRORS)
        return candidate;
    }
  return estimate;
}

GArray *
fx_track_list_revolution_zones (const FxTrack *self, const GArray *zones)
{
  GArray *list = g_array_new (FALSE, FALSE, sizeof (FxRevolutionZone));

  for (guint i = 0; i < zones->len; i++)
    {
      FxZone zone = g_array_index (zones, FxZone, i);
      FxRevolutionZone old = { zone, fx_layout_find_best_revolution (fx_track_get_layout (self), zone.angles.start) };

      g_array_append_val (list, old);
    }
  return list;
}

static guint32
align_edge (const FxLayout *layout, guint from, guint32 angle, guint to)
{
  guint32 cell = fx_decoded_get_cells (fx_layout_get_revolution (layout, from), (FxRange){ angle, angle }).start;

  if (from == to || angle == 0 || angle == FX_TURN)
    return angle;
  cell = MAX (fx_layout_align (layout, from, cell, to), 0);
  return fx_decoded_get_angles (fx_layout_get_revolution (layout, to), (FxRange){ cell, cell }).start;
}

void
fx_track_set_revolution_zones (FxTrack *self, const GArray *zones)
{
  g_autoptr (FxTrack) surface = NULL;

  g_array_set_size (self->zones, 0);
  /* A copy is decoded, because the track itself would cache a layout that lacks the zones. */
  surface = self->revolutions->len > 1 ? fx_track_derive (self) : NULL;
  for (guint i = 0; i < zones->len; i++)
    {
      const FxRevolutionZone *old = &g_array_index (zones, FxRevolutionZone, i);
      guint from = (old->revolution + old->zone.angles.start / FX_TURN) % self->revolutions->len;
      guint32 start = old->zone.angles.start % FX_TURN;
      FxRange angles = { start, start + fx_range_length (old->zone.angles) };

      if (surface != NULL)
        {
          const FxLayout *layout = fx_track_get_layout (surface);
          guint to = fx_layout_find_best_revolution (layout, start);

          angles = (FxRange){ align_edge (layout, from, angles.start, to), align_edge (layout, from, angles.end, to) };
        }
      fx_track_add_zone (self, old->zone.kind, angles);
    }
}
