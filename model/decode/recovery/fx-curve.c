/* A Kalman filter over value and slope runs forwards, and a Rauch-Tung-Striebel smoother then runs backwards. */
#include "model/decode/recovery/fx-curve.h"

#include <math.h>

#define SAMPLES_PER_KNOT 6
#define UNKNOWN_VARIANCE 1e6
/* A squared residual of this many times the mean shows a real jump, and not noise. */
#define JUMP_THRESHOLD 9.0
#define JUMP_VARIANCE 2.0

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
  FxPoint mean;         /* The mean of SAMPLES_PER_KNOT samples. */
  double step;          /* The distance from the previous knot, where 1 is the mean distance. */
  double jump_variance; /* The variance of a jump since the previous knot, where a knot's own noise is 1. */
  Estimate predicted;   /* The filter's prediction from the previous knot. */
  Estimate estimate;    /* The filtered estimate, and later the smoothed one. */
} Knot;

static Estimate
predict (const Estimate *from, const Knot *to, double process_noise)
{
  double step = to->step;

  return (Estimate){
    .value = from->value + step * from->slope,
    .slope = from->slope,
    .value_variance = from->value_variance + step * (2 * from->covariance + step * from->slope_variance) +
                      process_noise * step * step * step / 3 + to->jump_variance,
    .covariance = from->covariance + step * from->slope_variance + process_noise * step * step / 2,
    .slope_variance = from->slope_variance + process_noise * step + to->jump_variance / 8,
  };
}

static Estimate
correct (const Estimate *prior, double measured)
{
  double value_gain = prior->value_variance / (prior->value_variance + 1);
  double slope_gain = prior->covariance / (prior->value_variance + 1);
  double residual = measured - prior->value;

  return (Estimate){
    .value = prior->value + value_gain * residual,
    .slope = prior->slope + slope_gain * residual,
    .value_variance = value_gain,
    .covariance = slope_gain,
    .slope_variance = prior->slope_variance - slope_gain * prior->covariance,
  };
}

static void
smooth_backwards (Estimate *own, const Knot *next)
{
  const Estimate *prior = &next->predicted;
  double scale = 1 / (prior->value_variance * prior->slope_variance - prior->covariance * prior->covariance);
  double value_residual = next->estimate.value - prior->value, slope_residual = next->estimate.slope - prior->slope;
  double value_weight = (prior->slope_variance * value_residual - prior->covariance * slope_residual) * scale;
  double slope_weight =
      (prior->value_variance * slope_residual - prior->covariance * value_residual) * scale + next->step * value_weight;

  own->value += own->value_variance * value_weight + own->covariance * slope_weight;
  own->slope += own->covariance * value_weight + own->slope_variance * slope_weight;
}

static void
smooth (Knot *knots, guint count, double process_noise)
{
  double slope = (knots[1].mean.y - knots[0].mean.y) / knots[1].step;

  knots[0].estimate = (Estimate){
    .value = knots[0].mean.y,
    .slope = slope,
    .value_variance = 1,
    .covariance = 0,
    .slope_variance = UNKNOWN_VARIANCE,
  };
  for (guint i = 1; i < count; i++)
    {
      knots[i].predicted = predict (&knots[i - 1].estimate, &knots[i], process_noise);
      knots[i].estimate = correct (&knots[i].predicted, knots[i].mean.y);
    }
  for (guint i = count - 1; i-- > 0;)
    smooth_backwards (&knots[i].estimate, &knots[i + 1]);
}

static double
square_residual (const Knot *knot)
{
  return (knot->mean.y - knot->estimate.value) * (knot->mean.y - knot->estimate.value);
}

static void
allow_jumps (Knot *knots, guint count)
{
  double total = 0, usual = 0;

  for (guint i = 0; i < count; i++)
    total += square_residual (&knots[i]);
  for (guint i = 0; i < count; i++)
    usual += fmin (square_residual (&knots[i]), 4 * total / count) / count;
  for (guint i = 0; i + 1 < count; i++)
    if (square_residual (&knots[i]) > JUMP_THRESHOLD * usual)
      knots[i].jump_variance = knots[i + 1].jump_variance = JUMP_VARIANCE;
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
  double process_noise = pow (SAMPLES_PER_KNOT / stiffness, 4), floor = -G_MAXDOUBLE;
  FxCurve *self;

  if (count < 2)
    return NULL;
  smooth (knots, count, process_noise);
  allow_jumps (knots, count);
  smooth (knots, count, process_noise);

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
