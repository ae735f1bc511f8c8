#include "model/decode/fx-timing-map.h"

/* In cells. It is more than the jitter of a locked PLL, and too little to put a transition in another cell. */
#define TOLERANCE 0.08

/* The first of the two anchors round a position, which is an angle or a cell. */
static inline const FxAnchor *
find_segment (const GArray *anchors, double position, gboolean is_angle)
{
  const FxAnchor *low = &g_array_index (anchors, FxAnchor, 0);

  for (guint count = anchors->len - 1; count > 1; count -= count / 2)
    {
      const FxAnchor *middle = low + count / 2;

      low = (is_angle ? (double) middle->angle : (double) middle->cell) <= position ? middle : low;
    }
  return low;
}

double
fx_timing_map_get_angle (const GArray *anchors, double cell)
{
  const FxAnchor *at = find_segment (anchors, cell, FALSE);

  return at[0].angle + (cell - at[0].cell) * ((double) at[1].angle - at[0].angle) / (at[1].cell - at[0].cell);
}

double
fx_timing_map_get_cell (const GArray *anchors, double angle)
{
  const FxAnchor *at = find_segment (anchors, angle, TRUE);

  return at[0].cell + (angle - at[0].angle) * (at[1].cell - at[0].cell) / ((double) at[1].angle - at[0].angle);
}

FxTimingMapBuilder
fx_timing_map_builder_start (gint32 angle, double cell)
{
  FxTimingMapBuilder self = {
    .anchors = g_array_new (FALSE, FALSE, sizeof (FxAnchor)),
    .latest = { 0, angle },
    .tolerance = (float) (TOLERANCE * cell),
  };

  fx_timing_map_builder_keep (&self);
  return self;
}

void
fx_timing_map_builder_keep (FxTimingMapBuilder *self)
{
  g_array_append_val (self->anchors, self->latest);
  self->kept = self->latest;
  self->min_slope = 0;
  self->max_slope = G_MAXFLOAT;
}

GArray *
fx_timing_map_builder_finish (FxTimingMapBuilder *self)
{
  if (self->latest.cell == 0)
    self->latest = (FxAnchor){ 1, self->kept.angle + 1 + (gint32) (self->tolerance / TOLERANCE) };
  fx_timing_map_builder_keep (self);
  return g_steal_pointer (&self->anchors);
}
