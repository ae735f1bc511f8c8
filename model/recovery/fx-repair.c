#include "model/recovery/fx-repair.h"

#include <math.h>

static void
clear_inlay (gpointer data)
{
  g_array_unref (((FxInlay *) data)->anchors);
}

FxRepair *
fx_repair_new (const FxCells *cells, double cell)
{
  FxRepair *self = g_atomic_rc_box_new0 (FxRepair);

  *self = (FxRepair){ fx_cells_ref (cells), g_array_new (FALSE, FALSE, sizeof (FxInlay)), cell };
  g_array_set_clear_func (self->inlays, clear_inlay);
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
  g_array_unref (((FxRepair *) data)->inlays);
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
  double cell = fx_anchors_get_cell (anchors, angle) + 0.5;

  return (guint32) CLAMP (cell, 0, count);
}

static FxRange
get_inlay_cells (const FxRepair *self, const FxInlay *inlay)
{
  return (FxRange){ find_edge (inlay->anchors, inlay->angles.start, self->cells->count),
                    find_edge (inlay->anchors, inlay->angles.end, self->cells->count) };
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
append_stretch (FxPllResult *clock, const FxCells *cells, const GArray *anchors, FxRange range)
{
  guint32 first = clock->cells->count;

  if (range.end <= range.start)
    return;
  add_anchor (clock->anchors, first, fx_anchors_get_angle (anchors, range.start));
  for (guint i = 0; i < anchors->len; i++)
    {
      FxAnchor anchor = g_array_index (anchors, FxAnchor, i);

      if (fx_range_contains (range, anchor.cell))
        add_anchor (clock->anchors, first + anchor.cell - range.start, anchor.angle);
    }
  fx_cells_append_range (clock->cells, cells, range);
  add_anchor (clock->anchors, clock->cells->count, fx_anchors_get_angle (anchors, range.end));
}

void
fx_repair_lay (const FxRepair *self, const FxInlay *inlay, FxReading *reading)
{
  FxPllResult old = reading->clock;
  FxRange own = get_inlay_cells (self, inlay), replaced = { 0, old.cells->count };

  if (own.end <= own.start)
    return;
  if (inlay->angles.start > 0)
    replaced.start = find_edge (old.anchors, fx_anchors_get_angle (inlay->anchors, own.start), old.cells->count);
  if (inlay->angles.end < FX_TURN)
    replaced.end = find_edge (old.anchors, fx_anchors_get_angle (inlay->anchors, own.end), old.cells->count);

  reading->clock.cells = fx_cells_new (old.cells->count - fx_range_length (replaced) + fx_range_length (own));
  reading->clock.anchors = g_array_new (FALSE, FALSE, sizeof (FxAnchor));
  append_stretch (&reading->clock, old.cells, old.anchors, (FxRange){ 0, replaced.start });
  append_stretch (&reading->clock, self->cells, inlay->anchors, own);
  append_stretch (&reading->clock, old.cells, old.anchors, (FxRange){ replaced.end, old.cells->count });
  reading->stream.cells = reading->clock.cells;
  fx_pll_result_clear (&old);
}

static guint32
take_fingerprint (const FxFlux *flux, FxRange angles)
{
  guint32 hash = 1, end = fx_flux_search (flux, angles.end);

  for (guint32 i = fx_flux_search (flux, angles.start); i < end; i++)
    hash = (hash ^ hash >> 15 ^ flux->at[i]) * 0x9e3779b1U;
  return hash;
}

typedef struct
{
  const FxRepair *repair;
  FxInlay *inlay;
} Placing;

static int
compare_placings (gconstpointer a, gconstpointer b)
{
  guint32 first = ((const Placing *) a)->inlay->angles.start, second = ((const Placing *) b)->inlay->angles.start;

  return (first > second) - (first < second);
}

/* The inlays of one revolution, from the index on. */
static GArray *
list_placings (const GPtrArray *repairs, guint revolution)
{
  GArray *placings = g_array_new (FALSE, FALSE, sizeof (Placing));

  for (guint i = 0; repairs != NULL && i < repairs->len; i++)
    for (guint k = 0; k < ((const FxRepair *) g_ptr_array_index (repairs, i))->inlays->len; k++)
      {
        Placing placing = { g_ptr_array_index (repairs, i), fx_repair_get_inlay (g_ptr_array_index (repairs, i), k) };

        if (placing.inlay->revolution == revolution)
          g_array_append_val (placings, placing);
      }
  g_array_sort (placings, compare_placings);
  return placings;
}

void
fx_repairs_seal (GPtrArray *repairs, const FxTrack *track)
{
  for (guint revolution = 0; revolution < track->revolutions->len; revolution++)
    {
      g_autoptr (GArray) placings = list_placings (repairs, revolution);
      g_autoptr (FxFlux) flux =
          placings->len > 0 ? fx_revolution_dup_flux (fx_track_get_revolution (track, revolution)) : NULL;

      for (guint i = 0; i < placings->len; i++)
        {
          FxInlay *inlay = g_array_index (placings, Placing, i).inlay;

          inlay->fingerprint = take_fingerprint (flux, inlay->angles);
        }
    }
}

static gboolean
is_intact (const FxRepair *self, const GPtrArray *turns)
{
  for (guint i = 0; i < self->inlays->len; i++)
    {
      const FxInlay *inlay = fx_repair_get_inlay (self, i);

      if (inlay->revolution >= turns->len ||
          take_fingerprint (g_ptr_array_index (turns, inlay->revolution), inlay->angles) != inlay->fingerprint)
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
put_clean_flux (FxFlux *flux, const Placing *placing)
{
  const FxInlay *inlay = placing->inlay;
  FxRange cells = get_inlay_cells (placing->repair, inlay);

  for (guint32 cell = cells.start; cell < cells.end; cell++)
    if (fx_cells_get (placing->repair->cells, cell))
      {
        double angle = fx_anchors_get_angle (inlay->anchors, cell + 0.5);

        flux->at[flux->count++] = (guint32) CLAMP (angle, inlay->angles.start, inlay->angles.end - 1);
      }
}

FxFlux *
fx_repairs_dup_flux (const GPtrArray *repairs, const FxTrack *track, guint revolution)
{
  g_autoptr (FxFlux) captured = fx_revolution_dup_flux (fx_track_get_revolution (track, revolution));
  g_autoptr (GArray) placings = list_placings (repairs, revolution);
  const Placing *first = (const Placing *) placings->data;
  gsize room = captured->count;
  guint32 next = 0;
  FxFlux *flux;

  if (placings->len == 0)
    return g_steal_pointer (&captured);
  for (guint i = 0; i < placings->len; i++)
    room += fx_range_length (get_inlay_cells (first[i].repair, first[i].inlay));
  flux = fx_flux_new (room);
  for (guint i = 0; i < placings->len; i++)
    {
      while (next < captured->count && captured->at[next] < first[i].inlay->angles.start)
        flux->at[flux->count++] = captured->at[next++];
      put_clean_flux (flux, &first[i]);
      next = fx_flux_search (captured, first[i].inlay->angles.end);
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
  g_autoptr (GArray) placings = list_placings (self->repairs, revolution);
  FxRange angles = fx_reading_get_angles (&self->all_readings[revolution], cells);

  for (guint i = 0; i < placings->len; i++)
    {
      const Placing *placing = &g_array_index (placings, Placing, i);

      if (placing->inlay->angles.start < angles.end && placing->inlay->angles.end > angles.start &&
          !g_ptr_array_find (found, placing->repair, NULL))
        g_ptr_array_add (found, fx_repair_ref (placing->repair));
    }
}

FxPllStep *
fx_layout_trace (const FxLayout *self, guint revolution, const FxFlux *flux)
{
  const FxReading *reading = &self->all_readings[revolution];
  g_autoptr (GArray) placings = list_placings (self->repairs, revolution);
  const Placing *first = (const Placing *) placings->data;
  FxPllStep *steps = fx_pll_trace (&reading->pll, flux);

  for (guint32 i = 0, next = 0; placings->len > 0 && i < flux->count; i++)
    {
      gboolean is_inlaid;
      double cell;

      while (next + 1 < placings->len && first[next].inlay->angles.end <= flux->at[i])
        next++;
      is_inlaid = fx_range_contains (first[next].inlay->angles, flux->at[i]);
      cell = fx_anchors_get_cell (reading->clock.anchors, is_inlaid ? (double) flux->at[i] : steps[i].centre);
      steps[i].cell = (guint32) CLAMP (cell, i > 0 ? steps[i - 1].cell : 0, fx_reading_count_cells (reading) - 1);
      if (is_inlaid)
        steps[i].window = steps[i].centre = (gint32) fx_anchors_get_angle (reading->clock.anchors, steps[i].cell + 0.5);
    }
  return steps;
}
