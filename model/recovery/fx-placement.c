#include "model/recovery/fx-placement.h"

#include <math.h>

/* Every repair of a transcript has its anchors on one grid, so that neighbours join up exactly. */
#define ANCHOR_SPACING 32
/* As far as a take's map is trusted beyond its ends, in cells. */
#define REACH_CELLS 1024

/* The maps of all takes of @revolution as one, or NULL if they do not reach both ends of @spell. */
static FxCurve *
join_maps (const FxConsensus *consensus, guint revolution, FxSpell spell, double reach)
{
  g_autoptr (GArray) joined = fx_points_new (0);
  gboolean has_start = FALSE, has_end = FALSE;

  for (guint i = 0; i < consensus->takes->len; i++)
    {
      const FxTake *take = &g_array_index (consensus->takes, FxTake, i);

      if (take->revolution != revolution || take->spell.end < spell.start || take->spell.start > spell.end)
        continue;
      has_start |= take->spell.start < spell.start + reach;
      has_end |= take->spell.end > spell.end - reach;
      for (const FxPoint *knot = (FxPoint *) take->map->data; knot < (FxPoint *) take->map->data + take->map->len;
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
add_inlay (FxRepair *self, const FxCurve *edges, FxSpell spell, int turn, guint revolution)
{
  double index = (double) turn * FX_TURN;
  FxInlay inlay = { revolution,
                    { (guint32) fmax (spell.start - index, 0), (guint32) fmin (spell.end - index, FX_TURN) } };

  if (inlay.angles.end <= inlay.angles.start)
    return;
  inlay.anchors = g_array_sized_new (FALSE, FALSE, sizeof (FxAnchor), edges->len);
  for (guint i = 0; i < edges->len; i++)
    {
      FxPoint edge = g_array_index (edges, FxPoint, i);
      FxAnchor anchor = { (guint32) edge.x, (gint32) (edge.y - index) };

      g_array_append_val (inlay.anchors, anchor);
    }
  g_array_append_val (self->inlays, inlay);
}

static FxSpell
get_spell (const FxCurve *curve, double first, double last)
{
  guint knot = 0;
  double start = fx_curve_get_y (curve, first, &knot);

  return (FxSpell){ start, fx_curve_get_y (curve, last, &knot) };
}

void
fx_repair_place (FxRepair *self, const FxTranscript *transcript, const FxConsensus *consensus, FxRange cells,
                 guint revolution, const FxTrack *track)
{
  g_autoptr (GArray) map = join_maps (consensus, revolution, get_spell (transcript->clock, cells.start, cells.end),
                                      REACH_CELLS * self->cell);
  g_autoptr (GArray) edges = map != NULL ? list_edges (transcript->clock, map, cells) : NULL;
  int count = (int) track->revolutions->len;
  FxSpell spell;

  if (edges == NULL)
    return;
  spell = get_spell (edges, g_array_index (edges, FxPoint, 0).x, g_array_index (edges, FxPoint, edges->len - 1).x);
  if (spell.end - spell.start > 2.0 * FX_TURN || spell.start < -(double) FX_TURN || spell.end > (count + 2.0) * FX_TURN)
    return;
  spell = get_spell (edges, cells.start, cells.end);
  /* A lone revolution would meet itself. */
  if (count == 1 && !track->open_ended && spell.end - spell.start >= FX_TURN)
    spell = (FxSpell){ fmax (spell.start, 0), fmax (spell.start, 0) + FX_TURN };
  for (int turn = (int) floor (spell.start / FX_TURN); (double) turn * FX_TURN < spell.end; turn++)
    if (!track->open_ended || (turn >= 0 && turn < count))
      add_inlay (self, edges, spell, turn, (turn + count) % count);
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
avoid_sectors (FxInlay *inlay, const GPtrArray *sectors)
{
  for (guint i = 0; i < sectors->len; i++)
    {
      const FxSector *sector = g_ptr_array_index (sectors, i);

      if (!fx_sector_passes (sector) || fx_inlay_holds (inlay, sector) || !overlap (sector->angles, inlay->angles))
        continue;
      if (sector->angles.start <= inlay->angles.start)
        inlay->angles.start = MIN (sector->angles.end, inlay->angles.end);
      else if (sector->angles.end >= inlay->angles.end)
        inlay->angles.end = sector->angles.start;
    }
}

static void
share_out (FxRange *earlier, FxRange *later)
{
  guint32 middle = (MAX (earlier->start, later->start) + MIN (earlier->end, later->end)) / 2;

  earlier->end = later->start = middle;
}

static void
avoid_repair (FxInlay *inlay, const FxRepair *other)
{
  for (guint i = 0; i < other->inlays->len; i++)
    {
      FxInlay *rival = fx_repair_get_inlay (other, i);

      if (rival == inlay || rival->revolution != inlay->revolution || !overlap (rival->angles, inlay->angles))
        continue;
      if (lies_before (rival->angles, inlay->angles))
        share_out (&rival->angles, &inlay->angles);
      else
        share_out (&inlay->angles, &rival->angles);
    }
}

void
fx_repair_make_room (FxRepair *self, const GPtrArray *others, const FxLayout *layout)
{
  for (guint i = 0; i < self->inlays->len; i++)
    {
      FxInlay *inlay = fx_repair_get_inlay (self, i);

      avoid_sectors (inlay, layout->all_readings[inlay->revolution].sectors);
      avoid_repair (inlay, self);
      for (guint k = 0; k < others->len; k++)
        avoid_repair (inlay, g_ptr_array_index (others, k));
    }
}
