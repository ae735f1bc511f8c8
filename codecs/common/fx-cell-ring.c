#include "codecs/common/fx-cell-ring.h"

#include "model/decode/fx-decode.h"
#include "model/edit/fx-gap-slack.h"
#include "model/edit/fx-weak-bits.h"

#include <math.h>

#define BLOCK_CELLS 256
/* A drive's speed wanders by less than this. */
#define CLEAR_CHANGE 0.02
#define WIDTHS_PER_NS 64

FxCellRing *
fx_cell_ring_new (FxCells *cells, double cell_ns)
{
  FxCellRing self = { cells, cell_ns, g_array_new (FALSE, FALSE, sizeof (FxRateChange)), fx_ranges_new (),
                      fx_ranges_new () };

  return g_memdup2 (&self, sizeof self);
}

void
fx_cell_ring_free (FxCellRing *self)
{
  fx_cells_unref (self->cells);
  g_array_unref (self->changes);
  g_array_unref (self->weak);
  g_array_unref (self->blank);
  g_free (self);
}

static FxRateChange *
get_change (const FxCellRing *self, guint index)
{
  return &g_array_index (self->changes, FxRateChange, index);
}

void
fx_cell_ring_change_rate (FxCellRing *self, guint32 cell, double ns)
{
  FxRateChange change = { cell, ns };

  if (cell < self->cells->count && (self->changes->len == 0 || cell >= get_change (self, self->changes->len - 1)->cell))
    g_array_append_val (self->changes, change);
}

static double
measure_cell_ns (const FxDecodedRevolution *decoded, guint32 start, guint32 end)
{
  return (fx_decoded_get_angle (decoded, end) - fx_decoded_get_angle (decoded, start)) / FX_TURN *
         (double) decoded->duration / (end - start);
}

static void
measure_changes (FxCellRing *self, const FxDecodedRevolution *decoded)
{
  guint32 count = self->cells->count;
  guint32 start = 0;

  for (guint32 cell = BLOCK_CELLS; cell + BLOCK_CELLS <= count; cell += BLOCK_CELLS)
    {
      double so_far = measure_cell_ns (decoded, start, cell);

      if (fabs (measure_cell_ns (decoded, cell, cell + BLOCK_CELLS) / so_far - 1) > CLEAR_CHANGE)
        {
          fx_cell_ring_change_rate (self, start, so_far);
          start = cell;
        }
    }
  if (start > 0)
    fx_cell_ring_change_rate (self, start, measure_cell_ns (decoded, start, count));
}

static void
measure_zones (FxCellRing *self, const FxTrack *track, const FxDecodedRevolution *decoded)
{
  for (guint i = 0; i < track->zones->len; i++)
    {
      const FxZone *zone = &g_array_index (track->zones, FxZone, i);
      FxRange cells = {
        (guint32) CLAMP (fx_decoded_get_cell (decoded, zone->angles.start) + 0.5, 0, self->cells->count),
        (guint32) CLAMP (fx_decoded_get_cell (decoded, zone->angles.end) + 0.5, 0, self->cells->count)
      };

      if (cells.end > cells.start)
        fx_ranges_add (zone->kind == FX_ZONE_WEAK ? self->weak : self->blank, cells);
    }
}

FxCellRing *
fx_cell_ring_measure (const FxTrack *track)
{
  g_autoptr (FxTrack) flat = fx_track_to_weak_zones (track);
  const FxDecodedRevolution *decoded = fx_layout_get_best (fx_track_get_layout (flat));
  guint32 count = fx_decoded_count_cells (decoded);
  FxCellRing *self = fx_cell_ring_new (fx_cells_new_from_bits (decoded->stream.cells->bits, count),
                                       (double) decoded->duration / MAX (count, 1));

  if (!fx_track_get_layout (flat)->is_noise)
    measure_changes (self, decoded);
  measure_zones (self, flat, decoded);
  return self;
}

/* The middle of the longest stretch of gap that holds nothing, or else the end. */
static guint32
find_slack (const FxTrack *track, guint32 count)
{
  const FxLayout *layout = fx_track_get_layout (track);
  g_autoptr (GArray) gaps = fx_track_list_gaps (track, layout->best_revolution);
  FxRange longest = { count, count };

  for (guint i = 0; i < gaps->len && layout->sectors->len > 0; i++)
    {
      const FxGap *gap = &g_array_index (gaps, FxGap, i);

      if (!gap->is_inner && fx_range_length (gap->slack) > fx_range_length (longest))
        longest = gap->slack;
    }
  return MIN (longest.start + fx_range_length (longest) / 2, count);
}

static void
shift_ranges (GArray *ranges, guint32 from, guint32 by)
{
  for (guint i = 0; i < ranges->len; i++)
    {
      FxRange *range = &g_array_index (ranges, FxRange, i);

      range->start += range->start >= from ? by : 0;
      range->end += range->end > from ? by : 0;
    }
}

void
fx_cell_ring_lengthen (FxCellRing *self, const FxTrack *track, guint32 count)
{
  g_autoptr (FxCells) old = self->cells;
  g_autoptr (FxTrack) flat = fx_track_to_weak_zones (track);
  guint32 at = find_slack (flat, old->count), added = count - old->count;

  self->cells = fx_cells_new (count);
  fx_cells_append_range (self->cells, old, (FxRange){ 0, at });
  /* Every second cell is a transition, which all of the codes allow. */
  for (guint32 i = 0; i < added; i++)
    fx_cells_append (self->cells, ~fx_cells_history (self->cells) & 1, 1);
  fx_cells_append_range (self->cells, old, (FxRange){ at, old->count });
  shift_ranges (self->weak, at, added);
  shift_ranges (self->blank, at, added);
  for (guint i = 0; i < self->changes->len; i++)
    get_change (self, i)->cell += get_change (self, i)->cell > at ? added : 0;
}

/* When each cell starts, and the last ends. */
static double *
list_times (const FxCellRing *self)
{
  double *times = g_new0 (double, self->cells->count + 1);
  double ns = self->cell_ns;

  for (guint32 cell = 0, next = 0; cell < self->cells->count; cell++)
    {
      for (; next < self->changes->len && get_change (self, next)->cell <= cell; next++)
        ns = get_change (self, next)->ns;
      times[cell + 1] = times[cell] + ns;
    }
  return times;
}

static void
add_zones (FxTrack *track, FxZoneKind kind, const GArray *ranges, const double *times, guint32 count)
{
  for (guint i = 0; i < ranges->len; i++)
    {
      FxRange cells = g_array_index (ranges, FxRange, i);

      fx_track_add_zone (track, kind,
                         (FxRange){ (guint32) lround (times[MIN (cells.start, count)] / times[count] * FX_TURN),
                                    (guint32) lround (times[MIN (cells.end, count)] / times[count] * FX_TURN) });
    }
}

static FxRevolution *
build_timed (const FxCells *cells, const double *times, guint64 duration)
{
  g_autofree guint32 *widths = g_new (guint32, cells->count);

  for (guint32 cell = 0; cell < cells->count; cell++)
    widths[cell] = (guint32) lround ((times[cell + 1] - times[cell]) * WIDTHS_PER_NS);
  return fx_revolution_new_timed (cells, widths, duration);
}

FxTrack *
fx_cell_ring_build (const FxCellRing *self, guint64 duration)
{
  guint32 count = self->cells->count;
  g_autofree double *times = list_times (self);
  FxTrack *track;

  if (count == 0)
    return fx_track_new ();
  if (duration == 0)
    duration = (guint64) llround (times[count]);
  track = fx_track_new_single (self->changes->len > 0 ? build_timed (self->cells, times, duration)
                                                      : fx_revolution_new_cells (fx_cells_ref (self->cells), duration));
  add_zones (track, FX_ZONE_WEAK, self->weak, times, count);
  add_zones (track, FX_ZONE_DAMAGED, self->blank, times, count);
  return track;
}
