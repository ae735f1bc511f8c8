#include "model/decode/recovery/fx-placement.h"

#include <math.h>

/* All repairs from the same detected cells have their anchors on one grid, so that neighbours join up exactly. */
#define ANCHOR_SPACING 32
/* How far beyond its ends the time map of an aligned pass is trusted. */
#define MAX_EXTRAPOLATION_CELLS 1024

/* Joins the time maps of all passes of @revolution. NULL if they do not reach both ends of @span. */
static FxCurve *
join_maps (const FxConsensus *consensus, guint revolution, FxTimeSpan span, double reach)
{
  g_autoptr (GArray) joined = fx_points_new (0);
  gboolean has_start = FALSE, has_end = FALSE;

  for (guint i = 0; i < consensus->passes->len; i++)
    {
      const FxAlignedPass *pass = &g_array_index (consensus->passes, FxAlignedPass, i);

      if (pass->revolution != revolution || pass->span.end < span.start || pass->span.start > span.end)
        continue;
      has_start |= pass->span.start < span.start + reach;
      has_end |= pass->span.end > span.end - reach;
      for (const FxPoint *knot = (FxPoint *) pass->map->data; knot < (FxPoint *) pass->map->data + pass->map->len;
           knot++)
        if (joined->len == 0 || (knot->x > g_array_index (joined, FxPoint, joined->len - 1).x &&
                                 knot->y > g_array_index (joined, FxPoint, joined->len - 1).y))
          g_array_append_val (joined, *knot);
    }
  return has_start && has_end && joined->len > 1 ? g_steal_pointer (&joined) : NULL;
}

/* The time at which each cell of the grid starts, from before @cells to after them. */
static FxCurve *
list_edges (const FxCurve *clock, const FxCurve *map, FxRange cells)
{
  FxCurve *edges = fx_points_new (fx_range_length (cells) / ANCHOR_SPACING + 2);
  guint clock_knot = 0, map_knot = 0;
  double earliest = -G_MAXDOUBLE;

  for (guint32 cell = cells.start - cells.start % ANCHOR_SPACING; cell < cells.end + ANCHOR_SPACING;
       cell += ANCHOR_SPACING)
    {
      earliest =
          fmax (earliest + 1, floor (fx_curve_get_y (map, fx_curve_get_y (clock, cell - 0.5, &clock_knot), &map_knot)));
      fx_points_add (edges, cell, earliest);
    }
  return edges;
}

static void
add_segment (FxRepair *self, const FxCurve *edges, FxTimeSpan span, int turn, guint revolution)
{
  double index = (double) turn * FX_TURN;
  FxRepairSegment segment = { revolution,
                              { (guint32) fmax (span.start - index, 0), (guint32) fmin (span.end - index, FX_TURN) } };

  if (segment.angles.end <= segment.angles.start)
    return;
  segment.anchors = g_array_sized_new (FALSE, FALSE, sizeof (FxAnchor), edges->len);
  for (guint i = 0; i < edges->len; i++)
    {
      FxPoint edge = g_array_index (edges, FxPoint, i);
      FxAnchor anchor = { (guint32) edge.x, (gint32) (edge.y - index) };

      g_array_append_val (segment.anchors, anchor);
    }
  g_array_append_val (self->segments, segment);
}

static FxTimeSpan
map_span (const FxCurve *curve, double first, double last)
{
  guint knot = 0;
  double start = fx_curve_get_y (curve, first, &knot);

  return (FxTimeSpan){ start, fx_curve_get_y (curve, last, &knot) };
}

void
fx_repair_place (FxRepair *self, const FxDetectedCells *detected, const FxConsensus *consensus, FxRange cells,
                 guint revolution, const FxTrack *track)
{
  g_autoptr (GArray) map = join_maps (consensus, revolution, map_span (detected->clock, cells.start, cells.end),
                                      MAX_EXTRAPOLATION_CELLS * self->cell);
  g_autoptr (GArray) edges = map != NULL ? list_edges (detected->clock, map, cells) : NULL;
  int count = (int) track->revolutions->len;
  FxTimeSpan span;

  if (edges == NULL)
    return;
  span = map_span (edges, g_array_index (edges, FxPoint, 0).x, g_array_index (edges, FxPoint, edges->len - 1).x);
  if (span.end - span.start > 2.0 * FX_TURN || span.start < -(double) FX_TURN || span.end > (count + 2.0) * FX_TURN)
    return;
  span = map_span (edges, cells.start, cells.end);
  /* With only one revolution, a repair longer than a turn would overlap itself. */
  if (count == 1 && !track->open_ended && span.end - span.start >= FX_TURN)
    span = (FxTimeSpan){ fmax (span.start, 0), fmax (span.start, 0) + FX_TURN };
  for (int turn = (int) floor (span.start / FX_TURN); (double) turn * FX_TURN < span.end; turn++)
    if (!track->open_ended || (turn >= 0 && turn < count))
      add_segment (self, edges, span, turn, (turn + count) % count);
}

static gboolean
overlap (FxRange a, FxRange b)
{
  return a.start < b.end && b.start < a.end;
}

static gboolean
lies_before (FxRange a, FxRange b)
{
  return (guint64) a.start + a.end < (guint64) b.start + b.end;
}

static void
avoid_sectors (FxRepairSegment *segment, const GPtrArray *sectors)
{
  for (guint i = 0; i < sectors->len; i++)
    {
      const FxSector *sector = g_ptr_array_index (sectors, i);

      if (!fx_sector_passes_checks (sector) || fx_repair_segment_holds (segment, sector) ||
          !overlap (sector->angles, segment->angles))
        continue;
      if (sector->angles.start <= segment->angles.start)
        segment->angles.start = MIN (sector->angles.end, segment->angles.end);
      else if (sector->angles.end >= segment->angles.end)
        segment->angles.end = sector->angles.start;
    }
}

static void
split_overlap (FxRange *earlier, FxRange *later)
{
  guint32 middle = (MAX (earlier->start, later->start) + MIN (earlier->end, later->end)) / 2;

  earlier->end = later->start = middle;
}

static void
avoid_repair (FxRepairSegment *segment, const FxRepair *other)
{
  for (guint i = 0; i < other->segments->len; i++)
    {
      FxRepairSegment *neighbour = fx_repair_get_segment (other, i);

      if (neighbour == segment || neighbour->revolution != segment->revolution ||
          !overlap (neighbour->angles, segment->angles))
        continue;
      if (lies_before (neighbour->angles, segment->angles))
        split_overlap (&neighbour->angles, &segment->angles);
      else
        split_overlap (&segment->angles, &neighbour->angles);
    }
}

void
fx_repair_trim (FxRepair *self, const GPtrArray *others, const FxLayout *layout)
{
  for (guint i = 0; i < self->segments->len; i++)
    {
      FxRepairSegment *segment = fx_repair_get_segment (self, i);

      avoid_sectors (segment, layout->all_revolutions[segment->revolution].sectors);
      avoid_repair (segment, self);
      for (guint k = 0; k < others->len; k++)
        avoid_repair (segment, g_ptr_array_index (others, k));
    }
}
