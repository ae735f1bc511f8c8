/* A timing map says at which angle each cell of a captured revolution lies. It is a few points, called anchors, between
 * which the cells are evenly spaced. */
#pragma once

#include "model/base/fx-base.h"

/* A timing map is a GArray of at least two of these, rising in both cell and angle. */
typedef struct
{
  guint32 cell;
  gint32 angle; /* The angle at which the cell starts. */
} FxAnchor;

/* Both extrapolate in a straight line beyond the first and the last anchor. */
double fx_timing_map_get_angle (const GArray *anchors, double cell);
double fx_timing_map_get_cell (const GArray *anchors, double angle);

/* Takes many points, and keeps only those that a straight line would miss. */
typedef struct
{
  GArray *anchors; /* The map so far. */
  FxAnchor kept;   /* The last anchor in the map. */
  FxAnchor latest; /* The last point that was added. */
  float tolerance; /* The angle by which the map may miss a point. */
  float min_slope; /* The least slope of a line from the kept anchor that passes near every point since. */
  float max_slope; /* The greatest slope of such a line. */
} FxTimingMapBuilder;

/* Cell 0 starts at @angle, and a cell is usually @cell long. */
FxTimingMapBuilder fx_timing_map_builder_start (gint32 angle, double cell);
void fx_timing_map_builder_keep (FxTimingMapBuilder *self);
GArray *fx_timing_map_builder_finish (FxTimingMapBuilder *self);

/* A point that does not lie after the latest one is ignored. */
static inline void
fx_timing_map_builder_add (FxTimingMapBuilder *self, FxAnchor point)
{
  float rise, share;

  if (point.cell <= self->latest.cell || point.angle <= self->latest.angle)
    return;
  rise = (float) (point.angle - self->kept.angle);
  share = 1 / (float) (point.cell - self->kept.cell);
  if (G_UNLIKELY (rise * share < self->min_slope || rise * share > self->max_slope))
    {
      fx_timing_map_builder_keep (self);
      rise = (float) (point.angle - self->kept.angle);
      share = 1 / (float) (point.cell - self->kept.cell);
    }
  self->min_slope = MAX (self->min_slope, (rise - self->tolerance) * share);
  self->max_slope = MIN (self->max_slope, (rise + self->tolerance) * share);
  self->latest = point;
}
