#include "model/decode/recovery/fx-repair.h"

#include <math.h>

static void
clear_segment (gpointer data)
{
  g_array_unref (((FxRepairSegment *) data)->anchors);
}

FxRepair *
fx_repair_new (const FxCells *cells, double cell)
{
  FxRepair *self = g_atomic_rc_box_new0 (FxRepair);

  *self = (FxRepair){ fx_cells_ref (cells), g_array_new (FALSE, FALSE, sizeof (FxRepairSegment)), cell };
  g_array_set_clear_func (self->segments, clear_segment);
  return self;
}

FxRepair *
fx_repair_ref (const FxRepair *self)
{
  return g_atomic_rc_box_acquire ((FxRepair *) self);
}

static void
clear_repair (gpointer data)
{
  fx_cells_unref (((FxRepair *) data)->cells);
  g_array_unref (((FxRepair *) data)->segments);
}

void
fx_repair_unref (FxRepair *self)
{
  g_atomic_rc_box_release_full (self, clear_repair);
}

GPtrArray *
fx_repairs_new (void)
{
  return g_ptr_array_new_with_free_func ((GDestroyNotify) fx_repair_unref);
}

/* The cell that starts nearest to @angle. */
static guint32
find_edge (const GArray *anchors, double angle, guint32 count)
{
  double cell = fx_timing_map_get_cell (anchors, angle) + 0.5;

  return (guint32) CLAMP (cell, 0, count);
}

static FxRange
get_segment_cells (const FxRepair *self, const FxRepairSegment *segment)
{
  return (FxRange){ find_edge (segment->anchors, segment->angles.start, self->cells->count),
                    find_edge (segment->anchors, segment->angles.end, self->cells->count) };
}

static void
add_anchor (GArray *anchors, guint32 cell, double angle)
{
  FxAnchor anchor = { cell, (gint32) CLAMP (angle, -(double) FX_TURN, 2.0 * FX_TURN) };

  if (anchors->len > 0)
    {
      FxAnchor last = g_array_index (anchors, FxAnchor, anchors->len - 1);

      if (cell <= last.cell)
        return;
      anchor.angle = MAX (anchor.angle, last.angle + 1);
    }
  g_array_append_val (anchors, anchor);
}

/* Appends @range of @cells, with their anchors. */
static void
append_cells (FxPllResult *clock, const FxCells *cells, const GArray *anchors, FxRange range)
{
  guint32 first = clock->cells->count;

  if (range.end <= range.start)
    return;
  add_anchor (clock->anchors, first, fx_timing_map_get_angle (anchors, range.start));
  for (guint i = 0; i < anchors->len; i++)
    {
      FxAnchor anchor = g_array_index (anchors, FxAnchor, i);

      if (fx_range_contains (range, anchor.cell))
        add_anchor (clock->anchors, first + anchor.cell - range.start, anchor.angle);
    }
  fx_cells_append_range (clock->cells, cells, range);
  add_anchor (clock->anchors, clock->cells->count, fx_timing_map_get_angle (anchors, range.end));
}

void
fx_repair_apply (const FxRepair *self, const FxRepairSegment *segment, FxDecodedRevolution *decoded)
{
  FxPllResult old = decoded->clock;
  FxRange own = get_segment_cells (self, segment), replaced = { 0, old.cells->count };

  if (own.end <= own.start)
    return;
  if (segment->angles.start > 0)
    replaced.start = find_edge (old.anchors, fx_timing_map_get_angle (segment->anchors, own.start), old.cells->count);
  if (segment->angles.end < FX_TURN)
    replaced.end = find_edge (old.anchors, fx_timing_map_get_angle (segment->anchors, own.end), old.cells->count);

  decoded->clock.cells = fx_cells_new (old.cells->count - fx_range_length (replaced) + fx_range_length (own));
  decoded->clock.anchors = g_array_new (FALSE, FALSE, sizeof (FxAnchor));
  append_cells (&decoded->clock, old.cells, old.anchors, (FxRange){ 0, replaced.start });
  append_cells (&decoded->clock, self->cells, segment->anchors, own);
  append_cells (&decoded->clock, old.cells, old.anchors, (FxRange){ replaced.end, old.cells->count });
  decoded->stream.cells = decoded->clock.cells;
  fx_pll_result_clear (&old);
}

static guint32
hash_flux (const FxFlux *flux, FxRange angles)
{
  guint32 hash = 1, end = fx_flux_search (flux, angles.end);

  for (guint32 i = fx_flux_search (flux, angles.start); i < end; i++)
    hash = (hash ^ hash >> 15 ^ flux->at[i]) * 0x9e3779b1U;
  return hash;
}

typedef struct
{
  const FxRepair *repair;
  FxRepairSegment *segment;
} SegmentRef;

static int
compare_segments (gconstpointer a, gconstpointer b)
{
  guint32 first = ((const SegmentRef *) a)->segment->angles.start,
          second = ((const SegmentRef *) b)->segment->angles.start;

  return (first > second) - (first < second);
}

/* The segments in one revolution, in order from the index. */
static GArray *
list_segments (const GPtrArray *repairs, guint revolution)
{
  GArray *refs = g_array_new (FALSE, FALSE, sizeof (SegmentRef));

  for (guint i = 0; repairs != NULL && i < repairs->len; i++)
    for (guint k = 0; k < ((const FxRepair *) g_ptr_array_index (repairs, i))->segments->len; k++)
      {
        SegmentRef ref = { g_ptr_array_index (repairs, i), fx_repair_get_segment (g_ptr_array_index (repairs, i), k) };

        if (ref.segment->revolution == revolution)
          g_array_append_val (refs, ref);
      }
  g_array_sort (refs, compare_segments);
  return refs;
}

void
fx_repairs_hash_flux (GPtrArray *repairs, const FxTrack *track)
{
  for (guint revolution = 0; revolution < track->revolutions->len; revolution++)
    {
      g_autoptr (GArray) refs = list_segments (repairs, revolution);
      g_autoptr (FxFlux) flux =
          refs->len > 0 ? fx_revolution_dup_flux (fx_track_get_revolution (track, revolution)) : NULL;

      for (guint i = 0; i < refs->len; i++)
        {
          FxRepairSegment *segment = g_array_index (refs, SegmentRef, i).segment;

          segment->flux_hash = hash_flux (flux, segment->angles);
        }
    }
}

static gboolean
is_intact (const FxRepair *self, const GPtrArray *turns)
{
  for (guint i = 0; i < self->segments->len; i++)
    {
      const FxRepairSegment *segment = fx_repair_get_segment (self, i);

      if (segment->revolution >= turns->len ||
          hash_flux (g_ptr_array_index (turns, segment->revolution), segment->angles) != segment->flux_hash)
        return FALSE;
    }
  return TRUE;
}

GPtrArray *
fx_repairs_list_intact (const GPtrArray *repairs, const FxTrack *track)
{
  g_autoptr (GPtrArray) turns = g_ptr_array_new_with_free_func ((GDestroyNotify) fx_flux_unref);
  GPtrArray *intact = fx_repairs_new ();

  for (guint i = 0; i < track->revolutions->len; i++)
    g_ptr_array_add (turns, fx_revolution_dup_flux (fx_track_get_revolution (track, i)));
  for (guint i = 0; i < repairs->len; i++)
    if (is_intact (g_ptr_array_index (repairs, i), turns))
      g_ptr_array_add (intact, fx_repair_ref (g_ptr_array_index (repairs, i)));
  return intact;
}

static void
put_clean_flux (FxFlux *flux, const SegmentRef *ref)
{
  const FxRepairSegment *segment = ref->segment;
  FxRange cells = get_segment_cells (ref->repair, segment);

  for (guint32 cell = cells.start; cell < cells.end; cell++)
    if (fx_cells_get (ref->repair->cells, cell))
      {
        double angle = fx_timing_map_get_angle (segment->anchors, cell + 0.5);

        flux->at[flux->count++] = (guint32) CLAMP (angle, segment->angles.start, segment->angles.end - 1);
      }
}

FxFlux *
fx_repairs_dup_flux (const GPtrArray *repairs, const FxTrack *track, guint revolution)
{
  g_autoptr (FxFlux) captured = fx_revolution_dup_flux (fx_track_get_revolution (track, revolution));
  g_autoptr (GArray) refs = list_segments (repairs, revolution);
  const SegmentRef *first = (const SegmentRef *) refs->data;
  gsize capacity = captured->count;
  guint32 next = 0;
  FxFlux *flux;

  if (refs->len == 0)
    return g_steal_pointer (&captured);
  for (guint i = 0; i < refs->len; i++)
    capacity += fx_range_length (get_segment_cells (first[i].repair, first[i].segment));
  flux = fx_flux_new (capacity);
  for (guint i = 0; i < refs->len; i++)
    {
      while (next < captured->count && captured->at[next] < first[i].segment->angles.start)
        flux->at[flux->count++] = captured->at[next++];
      put_clean_flux (flux, &first[i]);
      next = fx_flux_search (captured, first[i].segment->angles.end);
    }
  while (next < captured->count)
    flux->at[flux->count++] = captured->at[next++];
  return flux;
}

void
fx_track_forget_repairs (FxTrack *self, const GPtrArray *written)
{
  g_autoptr (GPtrArray) old = g_steal_pointer (&self->repairs);

  self->repairs = fx_repairs_new ();
  for (guint i = 0; written != NULL && i < old->len; i++)
    if (!g_ptr_array_find ((GPtrArray *) written, g_ptr_array_index (old, i), NULL))
      g_ptr_array_add (self->repairs, fx_repair_ref (g_ptr_array_index (old, i)));
}

void
fx_layout_find_repairs (const FxLayout *self, guint revolution, FxRange cells, GPtrArray *found)
{
  g_autoptr (GArray) refs = list_segments (self->repairs, revolution);
  FxRange angles = fx_decoded_get_angles (&self->all_revolutions[revolution], cells);

  for (guint i = 0; i < refs->len; i++)
    {
      const SegmentRef *ref = &g_array_index (refs, SegmentRef, i);

      if (ref->segment->angles.start < angles.end && ref->segment->angles.end > angles.start &&
          !g_ptr_array_find (found, ref->repair, NULL))
        g_ptr_array_add (found, fx_repair_ref (ref->repair));
    }
}

FxPllStep *
fx_layout_trace (const FxLayout *self, guint revolution, const FxFlux *flux)
{
  const FxDecodedRevolution *decoded = &self->all_revolutions[revolution];
  g_autoptr (GArray) refs = list_segments (self->repairs, revolution);
  const SegmentRef *first = (const SegmentRef *) refs->data;
  FxPllStep *steps = fx_pll_trace (&decoded->pll, flux);

  for (guint32 i = 0, next = 0; refs->len > 0 && i < flux->count; i++)
    {
      gboolean is_repaired;
      double cell;

      while (next + 1 < refs->len && first[next].segment->angles.end <= flux->at[i])
        next++;
      is_repaired = fx_range_contains (first[next].segment->angles, flux->at[i]);
      cell = fx_timing_map_get_cell (decoded->clock.anchors, is_repaired ? (double) flux->at[i] : steps[i].centre);
      steps[i].cell = (guint32) CLAMP (cell, i > 0 ? steps[i - 1].cell : 0, fx_decoded_count_cells (decoded) - 1);
      if (is_repaired)
        steps[i].window = steps[i].centre =
            (gint32) fx_timing_map_get_angle (decoded->clock.anchors, steps[i].cell + 0.5);
    }
  return steps;
}
