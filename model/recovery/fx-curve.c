/* A Kalman filter over value and slope runs forwards, and a Rauch-Tung-Striebel pass brings what came later back. */
#include "model/recovery/fx-curve.h"

#include <math.h>

#define SAMPLES_PER_KNOT 6
#define UNKNOWN 1e6
/* A knot that misses by this many times the mean square miss has met a real change, not noise. */
#define SURPRISE 9.0
#define SURPRISE_SLACK 2.0

typedef struct
{
  double value;
  double slope;
  double value_variance;
  double covariance;
  double slope_variance;
} Estimate;

typedef struct
{
  FxPoint mean;
  double step;  /* From the knot before, in usual steps. */
  double slack; /* The variance of a jump since the knot before. That of a knot's own noise is 1. */
  Estimate predicted;
  Estimate estimate;
} Knot;

static Estimate
predict (const Estimate *from, const Knot *to, double wander)
{
  double step = to->step;

  return (Estimate){
    from->value + step * from->slope,
    from->slope,
    from->value_variance + step * (2 * from->covariance + step * from->slope_variance) +
        wander * step * step * step / 3 + to->slack,
    from->covariance + step * from->slope_variance + wander * step * step / 2,
    from->slope_variance + wander * step + to->slack / 8,
  };
}

static Estimate
correct (const Estimate *guess, double measured)
{
  double value_gain = guess->value_variance / (guess->value_variance + 1);
  double slope_gain = guess->covariance / (guess->value_variance + 1);
  double miss = measured - guess->value;

  return (Estimate){ guess->value + value_gain * miss, guess->slope + slope_gain * miss, value_gain, slope_gain,
                     guess->slope_variance - slope_gain * guess->covariance };
}

static void
look_back (Estimate *own, const Knot *next)
{
  const Estimate *guess = &next->predicted;
  double scale = 1 / (guess->value_variance * guess->slope_variance - guess->covariance * guess->covariance);
  double value_miss = next->estimate.value - guess->value, slope_miss = next->estimate.slope - guess->slope;
  double value_pull = (guess->slope_variance * value_miss - guess->covariance * slope_miss) * scale;
  double slope_pull =
      (guess->value_variance * slope_miss - guess->covariance * value_miss) * scale + next->step * value_pull;

  own->value += own->value_variance * value_pull + own->covariance * slope_pull;
  own->slope += own->covariance * value_pull + own->slope_variance * slope_pull;
}

static void
smooth (Knot *knots, guint count, double wander)
{
  double slope = (knots[1].mean.y - knots[0].mean.y) / knots[1].step;

  knots[0].estimate = (Estimate){ knots[0].mean.y, slope, 1, 0, UNKNOWN };
  for (guint i = 1; i < count; i++)
    {
      knots[i].predicted = predict (&knots[i - 1].estimate, &knots[i], wander);
      knots[i].estimate = correct (&knots[i].predicted, knots[i].mean.y);
    }
  for (guint i = count - 1; i-- > 0;)
    look_back (&knots[i].estimate, &knots[i + 1]);
}

static double
square_miss (const Knot *knot)
{
  return (knot->mean.y - knot->estimate.value) * (knot->mean.y - knot->estimate.value);
}

static void
slacken_at_surprises (Knot *knots, guint count)
{
  double total = 0, usual = 0;

  for (guint i = 0; i < count; i++)
    total += square_miss (&knots[i]);
  for (guint i = 0; i < count; i++)
    usual += fmin (square_miss (&knots[i]), 4 * total / count) / count;
  for (guint i = 0; i + 1 < count; i++)
    if (square_miss (&knots[i]) > SURPRISE * usual)
      knots[i].slack = knots[i + 1].slack = SURPRISE_SLACK;
}

static guint
gather_knots (const GArray *samples, Knot *knots)
{
  const FxPoint *points = (const FxPoint *) samples->data;
  double usual_step = (points[samples->len - 1].x - points[0].x) * SAMPLES_PER_KNOT / samples->len;
  guint count = 0;

  for (guint first = 0; first + SAMPLES_PER_KNOT <= samples->len; first += SAMPLES_PER_KNOT)
    {
      FxPoint mean = { 0, 0 };

      for (guint i = first; i < first + SAMPLES_PER_KNOT; i++)
        mean = (FxPoint){ mean.x + points[i].x, mean.y + points[i].y };
      mean = (FxPoint){ mean.x / SAMPLES_PER_KNOT, mean.y / SAMPLES_PER_KNOT };
      if (count > 0 && mean.x <= knots[count - 1].mean.x)
        continue;
      knots[count] = (Knot){ mean, count > 0 ? (mean.x - knots[count - 1].mean.x) / usual_step : 0 };
      count++;
    }
  return count;
}

FxCurve *
fx_curve_fit (const GArray *samples, double stiffness)
{
  g_autofree Knot *knots = g_new (Knot, samples->len / SAMPLES_PER_KNOT + 1);
  guint count = samples->len > 0 ? gather_knots (samples, knots) : 0;
  double wander = pow (SAMPLES_PER_KNOT / stiffness, 4), floor = -G_MAXDOUBLE;
  FxCurve *self;

  if (count < 2)
    return NULL;
  smooth (knots, count, wander);
  slacken_at_surprises (knots, count);
  smooth (knots, count, wander);

  self = g_array_set_size (fx_points_new (count), count);
  for (guint i = 0; i < count; i++)
    {
      floor = fmax (knots[i].estimate.value, floor + 1);
      g_array_index (self, FxPoint, i) = (FxPoint){ knots[i].mean.x, floor };
    }
  return self;
}

FxCurve *
fx_curve_new_identity (void)
{
  FxCurve *self = fx_points_new (2);

  fx_points_add (self, 0, 0);
  fx_points_add (self, 1, 1);
  return self;
}

FxCurve *
fx_curve_invert (const FxCurve *self)
{
  FxCurve *inverse = g_array_set_size (fx_points_new (self->len), self->len);

  for (guint i = 0; i < self->len; i++)
    g_array_index (inverse, FxPoint, i) =
        (FxPoint){ g_array_index (self, FxPoint, i).y, g_array_index (self, FxPoint, i).x };
  return inverse;
}
