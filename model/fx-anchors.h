/* Where the cells of a captured revolution lie: a few points, between which the cells are evenly spaced. */
#pragma once

#include "model/fx-base.h"

/* Anchors are GArrays of at least two of these, rising in both cell and angle. */
typedef struct
{
  guint32 cell;
  gint32 angle; /* At which the cell starts. */
} FxAnchor;

/* Both go on in a straight line beyond the first and the last anchor. */
double fx_anchors_get_angle (const GArray *anchors, double cell);
double fx_anchors_get_cell (const GArray *anchors, double angle);

/* Takes many points, and keeps only those that a straight line would miss. */
typedef struct
{
  GArray *anchors;
  FxAnchor kept;
  FxAnchor offered;
  float tolerance;
  float least_slope; /* Of the lines from the kept anchor that pass near every point since. */
  float most_slope;
} FxAnchorSieve;

/* Cell 0 starts at @angle, and a cell is usually @cell long. */
FxAnchorSieve fx_anchor_sieve_start (gint32 angle, double cell);
void fx_anchor_sieve_keep (FxAnchorSieve *self);
GArray *fx_anchor_sieve_finish (FxAnchorSieve *self);

/* A point that is not past the last one is passed over. */
static inline void
fx_anchor_sieve_offer (FxAnchorSieve *self, FxAnchor point)
{
  float rise, share;

  if (point.cell <= self->offered.cell || point.angle <= self->offered.angle)
    return;
  rise = (float) (point.angle - self->kept.angle);
  share = 1 / (float) (point.cell - self->kept.cell);
  if (G_UNLIKELY (rise * share < self->least_slope || rise * share > self->most_slope))
    {
      fx_anchor_sieve_keep (self);
      rise = (float) (point.angle - self->kept.angle);
      share = 1 / (float) (point.cell - self->kept.cell);
    }
  self->least_slope = MAX (self->least_slope, (rise - self->tolerance) * share);
  self->most_slope = MIN (self->most_slope, (rise + self->tolerance) * share);
  self->offered = point;
}
