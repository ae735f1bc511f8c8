/* A smooth, rising function fitted to noisy samples. It maps one time axis, or cell count, to another. */
#pragma once

#include "model/base/fx-base.h"

typedef struct
{
  double x;
  double y;
} FxPoint;

/* A GArray of at least two FxPoint, with straight lines between them and beyond the ends. */
typedef GArray FxCurve;

/* @samples are FxPoint that rise in x. The fit averages about @stiffness of them on each side, but follows a real jump,
 * such as a write splice. It gives NULL if there are too few samples. */
FxCurve *fx_curve_fit (const GArray *samples, double stiffness);
FxCurve *fx_curve_new_identity (void);

/* *@knot remembers where the last call ended, which makes a sweep cheap. Start it at 0. */
static inline double
fx_curve_get_y (const FxCurve *self, double x, guint *knot)
{
  const FxPoint *first = (const FxPoint *) self->data, *at = first + *knot;

  while (at + 2 < first + self->len && at[1].x <= x)
    at++;
  while (at > first && at->x > x)
    at--;
  *knot = at - first;
  return at->y + (at[1].y - at->y) * (x - at->x) / (at[1].x - at->x);
}

/* The same curve with x and y exchanged. */
FxCurve *fx_curve_invert (const FxCurve *self);

static inline void
fx_points_add (GArray *points, double x, double y)
{
  FxPoint point = { x, y };

  g_array_append_val (points, point);
}

static inline GArray *
fx_points_new (guint capacity)
{
  return g_array_sized_new (FALSE, FALSE, sizeof (FxPoint), capacity);
}
