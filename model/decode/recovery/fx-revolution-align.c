/* Seed and extend, as in sequence alignment. A seed is a series of intervals that occurs only once nearby, and so ties
 * the two revolutions together. From there a tracking loop pairs pulses in both directions until they stop matching. */
#include "model/decode/recovery/fx-revolution-align.h"

#include <math.h>
#include <stdlib.h>

/* The most by which the angle of one sector may differ between revolutions. */
#define WIDEST_SEARCH (FX_TURN / 32.0)
#define NARROWEST_SEARCH 96
#define FASTEST_DRIFT 0.25

#define SEED_LENGTH 48
#define MEAN_INTERVAL 64
/* A seed's mismatch must be below this, and below SEED_RATIO times that of the next best position. */
#define SEED_MISMATCH (SEED_LENGTH * MEAN_INTERVAL / 5)
#define SEED_RATIO 0.72
#define LONGEST_STRIDE 512
/* Intervals that vary by less than this are filler, which matches anywhere. */
#define SEED_CONTRAST (SEED_LENGTH * MEAN_INTERVAL / 8)

/* The constants of the tracking loop. Distances are in shortest intervals. */
#define PHASE_GAIN 0.12
#define RATE_GAIN 0.005
#define MAX_PAIR_DISTANCE 0.6
#define PAIR_REWARD 0.12
#define UNPAIRED_PENALTY 0.5
#define MAX_SKIPPED 3
#define MAX_SCORE_DROP 8.0
#define MIN_PAIRS 96
/* Two series of pairs are one pass if the second starts this close to where the first extrapolates. */
#define JOIN_DISTANCE 1.0
#define JOIN_DRIFT 0.03
/* A pass is kept if it lies this close to where its neighbour extrapolates, allowing for the measured drift. */
#define NEIGHBOUR_DISTANCE 64
#define MIN_DRIFT 0.01
#define DRIFT_KNOTS 64

/* The pulses of one revolution. */
typedef struct
{
  const double *times;
  int count;
  guint8 *intervals; /* Each interval relative to the local mean, which is MEAN_INTERVAL. Speed does not change it. */
} Sequence;

typedef struct
{
  Sequence reference;
  Sequence other;
  double spacing;    /* The usual length of the shortest intervals. */
  double offset;     /* The other revolution's time minus the reference's, at the last match. */
  double last_match; /* The time of the last match, in the reference. */
  int used[2];       /* For each sequence, the first pulse that may still be paired. */
  GArray *pairs;     /* The paired times (FxPoint) of the pass that is being built. */
  GArray *passes;    /* The finished passes. */
  guint revolution;  /* The index of the other revolution. */
  FxWorkBudget *budget;
} Aligner;

typedef struct
{
  int reference; /* The middle pulse of the seed in the reference. */
  int other;     /* The same pulse in the other revolution. */
  double rate;   /* The seed's duration in the reference, divided by that in the other revolution. */
} Seed;

static Sequence
make_sequence (const FxTimeline *timeline, FxTimeSpan span)
{
  FxRange pulses = fx_timeline_get_pulses (timeline, span);
  Sequence sequence = { timeline->times + pulses.start, (int) fx_range_length (pulses),
                        g_malloc0 (fx_range_length (pulses) + 1) };

  for (int i = 0; i + 1 < sequence.count; i++)
    {
      int first = MAX (i - SEED_LENGTH / 2, 0), last = MIN (i + SEED_LENGTH / 2, sequence.count - 1);
      double interval = (sequence.times[i + 1] - sequence.times[i]) * (MEAN_INTERVAL * (last - first)) /
                        (sequence.times[last] - sequence.times[first] + 1);

      sequence.intervals[i] = (guint8) MIN (interval, G_MAXUINT8);
    }
  return sequence;
}

static int
search_sequence (const Sequence *sequence, double time)
{
  const FxTimeline view = { (double *) sequence->times, sequence->count };

  return (int) fx_timeline_search (&view, time);
}

static int
compare_intervals (const guint8 *a, const guint8 *b)
{
  int total = 0;

  for (int i = 0; i < SEED_LENGTH; i++)
    total += abs (a[i] - b[i]);
  return total;
}

static gboolean
is_distinctive (const guint8 *intervals)
{
  int contrast = 0;

  for (int i = 0; i < SEED_LENGTH; i++)
    contrast += abs (intervals[i] - MEAN_INTERVAL);
  return contrast >= SEED_CONTRAST;
}

/* Looks for the intervals from pulse @at of the reference. *@is_seen says whether they occur at all. */
static gboolean
find_seed (const Aligner *self, int at, Seed *seed, gboolean *is_seen)
{
  const double *own = self->reference.times + at, *other = self->other.times;
  double reach = fmin (WIDEST_SEARCH, NARROWEST_SEARCH * self->spacing + FASTEST_DRIFT * (*own - self->last_match));
  int first = MAX (search_sequence (&self->other, *own + self->offset - reach), self->used[1]);
  int end = MIN (search_sequence (&self->other, *own + self->offset + reach), self->other.count - SEED_LENGTH);
  int best = G_MAXINT, second = G_MAXINT, found = 0;

  fx_work_budget_charge (self->budget, MAX (end - first, 0) / 2);
  for (int i = first; i < end; i++)
    {
      int mismatch = compare_intervals (self->reference.intervals + at, self->other.intervals + i);

      second = MIN (second, MAX (mismatch, best));
      found = mismatch < best ? i : found;
      best = MIN (best, mismatch);
    }
  *is_seen = best < SEED_MISMATCH / 2;
  if (best >= SEED_MISMATCH || best >= SEED_RATIO * second)
    return FALSE;
  *seed = (Seed){ at + SEED_LENGTH / 2, found + SEED_LENGTH / 2,
                  (own[SEED_LENGTH] - *own) / (other[found + SEED_LENGTH] - other[found] + 1) };
  return fabs (log (seed->rate + DBL_MIN)) < 2 * FASTEST_DRIFT;
}

/* Pairs pulses from @seed in the direction of @step, and keeps the pairs up to the best score. */
static GArray *
extend (const Aligner *self, Seed seed, int step)
{
  const double *own = self->reference.times, *other = self->other.times;
  GArray *pairs = fx_points_new (1024);
  double expected = own[seed.reference], rate = seed.rate, score = 0, peak = 0, scale = 1 / self->spacing;
  int nearest = seed.reference, paired = seed.reference;
  guint kept = 0;

  for (int i = seed.other + step; i >= self->used[1] && i < self->other.count && score > peak - MAX_SCORE_DROP;
       i += step)
    {
      double residual;

      expected += (other[i] - other[i - step]) * rate;
      while (nearest + step >= self->used[0] && nearest + step < self->reference.count &&
             fabs (own[nearest + step] - expected) <= fabs (own[nearest] - expected))
        nearest += step;
      residual = (own[nearest] - expected) * scale;
      if (fabs (residual) > MAX_PAIR_DISTANCE || nearest == paired)
        {
          score -= UNPAIRED_PENALTY;
          continue;
        }
      score += PAIR_REWARD - residual * residual - UNPAIRED_PENALTY * MIN (abs (nearest - paired) - 1, MAX_SKIPPED);
      paired = nearest;
      expected += PHASE_GAIN * residual * self->spacing;
      rate += RATE_GAIN * residual * step;
      fx_points_add (pairs, own[nearest], other[i]);
      kept = score > peak ? pairs->len : kept;
      peak = fmax (peak, score);
    }
  fx_work_budget_charge (self->budget, 2 * (gint64) pairs->len);
  return g_array_set_size (pairs, kept);
}

static void
finish_pass (Aligner *self)
{
  FxAlignedPass pass = { self->revolution, .map = fx_curve_fit (self->pairs, FX_TIME_MAP_STIFFNESS) };

  if (pass.map != NULL)
    {
      pass.span = (FxTimeSpan){ g_array_index (self->pairs, FxPoint, 0).x - self->spacing / 2,
                                g_array_index (self->pairs, FxPoint, self->pairs->len - 1).x + self->spacing / 2 };
      g_array_append_val (self->passes, pass);
    }
  g_array_set_size (self->pairs, 0);
}

static gboolean
leads_to (const Aligner *self, FxPoint next)
{
  const FxPoint *last = &g_array_index (self->pairs, FxPoint, self->pairs->len - 1), *earlier = last - MIN_PAIRS + 1;
  double expected = last->y + (next.x - last->x) * (last->y - earlier->y) / (last->x - earlier->x + 1);

  return fabs (next.y - expected) < JOIN_DISTANCE * self->spacing + JOIN_DRIFT * (next.x - last->x);
}

static gboolean
grow_from (Aligner *self, Seed seed)
{
  g_autoptr (GArray) before = extend (self, seed, -1);
  g_autoptr (GArray) after = extend (self, seed, 1);
  FxPoint last;

  if (before->len + after->len < MIN_PAIRS)
    return FALSE;
  if (self->pairs->len > 0 && !leads_to (self, before->len > 0 ? g_array_index (before, FxPoint, before->len - 1)
                                                               : g_array_index (after, FxPoint, 0)))
    finish_pass (self);
  for (guint i = before->len; i-- > 0;)
    g_array_append_val (self->pairs, g_array_index (before, FxPoint, i));
  g_array_append_vals (self->pairs, after->data, after->len);

  last = g_array_index (self->pairs, FxPoint, self->pairs->len - 1);
  self->last_match = last.x;
  self->offset = last.y - last.x;
  self->used[0] = search_sequence (&self->reference, last.x) + 1;
  self->used[1] = search_sequence (&self->other, last.y) + 1;
  return TRUE;
}

static double
measure_drift (const FxCurve *map)
{
  const FxPoint *knots = (const FxPoint *) map->data;
  double drift = 0;

  for (guint i = DRIFT_KNOTS; i < map->len; i += DRIFT_KNOTS)
    drift = fmax (drift, fabs ((knots[i].y - knots[i - DRIFT_KNOTS].y) / (knots[i].x - knots[i - DRIFT_KNOTS].x) - 1));
  return drift;
}

static gboolean
follows (const FxAlignedPass *earlier, const FxAlignedPass *later, double drift, double spacing)
{
  FxPoint from = g_array_index (earlier->map, FxPoint, earlier->map->len - 1);
  FxPoint to = g_array_index (later->map, FxPoint, 0);

  return fabs (to.y - from.y - (to.x - from.x)) < NEIGHBOUR_DISTANCE * spacing + drift * (to.x - from.x);
}

/* Different sectors can hold the same data, and so match falsely. Of the passes from @first on, this trusts the
 * longest, and works outwards from it to drop those whose offset jumps. */
static void
drop_false_matches (GArray *passes, guint first, double spacing)
{
  const FxAlignedPass *all = (const FxAlignedPass *) passes->data;
  guint longest = first;
  double drift;

  for (guint i = first; i < passes->len; i++)
    longest = all[i].map->len > all[longest].map->len ? i : longest;
  drift = 2 * measure_drift (all[longest].map) + MIN_DRIFT;
  for (guint i = longest + 1; i < passes->len;)
    if (follows (&all[i - 1], &all[i], drift, spacing))
      i++;
    else
      g_array_remove_index (passes, i);
  for (guint i = longest; i-- > first;)
    if (!follows (&all[i], &all[i + 1], drift, spacing))
      g_array_remove_index (passes, i);
}

void
fx_aligned_passes_add_revolution (GArray *passes, const FxTimeline *timeline, guint revolution)
{
  FxAlignedPass first = g_array_index (passes, FxAlignedPass, 0);
  double offset = ((double) revolution - first.revolution) * FX_TURN;
  FxTimeSpan wide = { first.span.start + offset - WIDEST_SEARCH, first.span.end + offset + WIDEST_SEARCH };
  g_autoptr (GArray) pairs = fx_points_new (1024);
  Aligner self = {
    .reference = make_sequence (timeline, first.span),
    .other = make_sequence (timeline, wide),
    .spacing = timeline->spacing,
    .offset = offset,
    .last_match = -G_MAXFLOAT,
    .pairs = pairs,
    .passes = passes,
    .revolution = revolution,
    .budget = timeline->budget,
  };
  int stride = SEED_LENGTH / 2;
  guint n_before = passes->len;

  for (int at = 0; at + SEED_LENGTH < self.reference.count && fx_work_budget_charge (self.budget, SEED_LENGTH);
       at = MAX (at + stride, self.used[0]))
    {
      gboolean is_seen = TRUE;
      Seed seed;
      gboolean has_grown = is_distinctive (self.reference.intervals + at) && find_seed (&self, at, &seed, &is_seen) &&
                           grow_from (&self, seed);

      /* The stride stays short in filler, where a short seed could be missed. It grows in noise, to save time. */
      stride = has_grown || is_seen ? SEED_LENGTH / 2 : MIN (stride + stride / 8, LONGEST_STRIDE);
    }
  finish_pass (&self);
  if (passes->len > n_before + 1)
    drop_false_matches (passes, n_before, timeline->spacing);
  g_free (self.reference.intervals);
  g_free (self.other.intervals);
}

static void
clear_pass (gpointer data)
{
  g_array_unref (((FxAlignedPass *) data)->map);
}

GArray *
fx_aligned_passes_new (guint reference, FxTimeSpan span)
{
  GArray *passes = g_array_new (FALSE, FALSE, sizeof (FxAlignedPass));
  FxAlignedPass first = { reference, span, fx_curve_new_identity () };

  g_array_set_clear_func (passes, clear_pass);
  return g_array_append_val (passes, first);
}
