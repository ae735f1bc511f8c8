/* Seed and extend: a run of intervals that occurs just once nearby ties the two revolutions together, and a loop
 * follows them from there in both directions for as long as their pulses pair up. */
#include "model/recovery/fx-take.h"

#include <math.h>
#include <stdlib.h>

/* As far as the revolutions of one sector may lie apart. */
#define WIDEST_SEARCH (FX_TURN / 32.0)
#define NARROWEST_SEARCH 96
#define FASTEST_DRIFT 0.25

#define SEED_LENGTH 48
#define SHAPE_OF_MEAN 64
/* A seed differs by less than this, and by less than a share of what the next best place does. */
#define SEED_MISMATCH (SEED_LENGTH * SHAPE_OF_MEAN / 5)
#define SEED_LEAD 0.72
#define LONGEST_STRIDE 512
/* Intervals that differ by less than this from one another are filler, in which only the noise could match. */
#define SEED_CONTRAST (SEED_LENGTH * SHAPE_OF_MEAN / 8)

/* Distances here are in shortest intervals. */
#define PHASE_GAIN 0.12
#define RATE_GAIN 0.005
#define PAIR_REACH 0.6
#define PAIR_REWARD 0.12
#define LONE_PENALTY 0.5
#define MOST_SKIPPED 3
#define GIVE_UP 8.0
#define FEWEST_PAIRS 96
/* Two runs of pairs are one take if the second starts this close to where the first was heading. */
#define BRIDGE_MISS 1.0
#define BRIDGE_DRIFT 0.03
/* A take is believed if it lies this close to where its neighbour leads, allowing for the drift that has been seen. */
#define NEIGHBOUR_MISS 64
#define UNSEEN_DRIFT 0.01
#define DRIFT_KNOTS 64

/* Pulses of one revolution. */
typedef struct
{
  const double *times;
  int count;
  guint8 *shapes; /* Each interval as a share of those around it, which is the same at any speed. */
} Side;

typedef struct
{
  Side reference;
  Side other;
  double spacing;
  double offset; /* From the reference to the other, where they were last tied, */
  double tied;   /* and when that was. */
  int used[2];   /* The pulses of each side before these are dealt with. */
  GArray *pairs; /* FxPoint, of the take that is growing. */
  GArray *takes;
  guint revolution;
  FxEffort *effort;
} Aligner;

typedef struct
{
  int reference;
  int other;
  double rate; /* Of the reference over that of the other. */
} Seed;

static Side
make_side (const FxTimeline *timeline, FxSpell spell)
{
  FxRange pulses = fx_timeline_get_pulses (timeline, spell);
  Side side = { timeline->times + pulses.start, (int) fx_range_length (pulses),
                g_malloc0 (fx_range_length (pulses) + 1) };

  for (int i = 0; i + 1 < side.count; i++)
    {
      int first = MAX (i - SEED_LENGTH / 2, 0), last = MIN (i + SEED_LENGTH / 2, side.count - 1);
      double shape = (side.times[i + 1] - side.times[i]) * (SHAPE_OF_MEAN * (last - first)) /
                     (side.times[last] - side.times[first] + 1);

      side.shapes[i] = (guint8) MIN (shape, G_MAXUINT8);
    }
  return side;
}

static int
search_side (const Side *side, double time)
{
  const FxTimeline view = { (double *) side->times, side->count };

  return (int) fx_timeline_search (&view, time);
}

static int
compare_shapes (const guint8 *a, const guint8 *b)
{
  int total = 0;

  for (int i = 0; i < SEED_LENGTH; i++)
    total += abs (a[i] - b[i]);
  return total;
}

static gboolean
is_landmark (const guint8 *shapes)
{
  int contrast = 0;

  for (int i = 0; i < SEED_LENGTH; i++)
    contrast += abs (shapes[i] - SHAPE_OF_MEAN);
  return contrast >= SEED_CONTRAST;
}

/* Looks for the intervals from pulse @at of the reference. *@is_seen says whether they occur at all. */
static gboolean
find_seed (const Aligner *self, int at, Seed *seed, gboolean *is_seen)
{
  const double *own = self->reference.times + at, *other = self->other.times;
  double reach = fmin (WIDEST_SEARCH, NARROWEST_SEARCH * self->spacing + FASTEST_DRIFT * (*own - self->tied));
  int first = MAX (search_side (&self->other, *own + self->offset - reach), self->used[1]);
  int end = MIN (search_side (&self->other, *own + self->offset + reach), self->other.count - SEED_LENGTH);
  int best = G_MAXINT, second = G_MAXINT, found = 0;

  fx_effort_spend (self->effort, MAX (end - first, 0) / 2);
  for (int i = first; i < end; i++)
    {
      int mismatch = compare_shapes (self->reference.shapes + at, self->other.shapes + i);

      second = MIN (second, MAX (mismatch, best));
      found = mismatch < best ? i : found;
      best = MIN (best, mismatch);
    }
  *is_seen = best < SEED_MISMATCH / 2;
  if (best >= SEED_MISMATCH || best >= SEED_LEAD * second)
    return FALSE;
  *seed = (Seed){ at + SEED_LENGTH / 2, found + SEED_LENGTH / 2,
                  (own[SEED_LENGTH] - *own) / (other[found + SEED_LENGTH] - other[found] + 1) };
  return fabs (log (seed->rate + DBL_MIN)) < 2 * FASTEST_DRIFT;
}

/* Pairs pulses off from @seed in the direction of @step, as far as that does more good than harm. */
static GArray *
extend (const Aligner *self, Seed seed, int step)
{
  const double *own = self->reference.times, *other = self->other.times;
  GArray *pairs = fx_points_new (1024);
  double expected = own[seed.reference], rate = seed.rate, score = 0, peak = 0, scale = 1 / self->spacing;
  int nearest = seed.reference, paired = seed.reference;
  guint kept = 0;

  for (int i = seed.other + step; i >= self->used[1] && i < self->other.count && score > peak - GIVE_UP; i += step)
    {
      double miss;

      expected += (other[i] - other[i - step]) * rate;
      while (nearest + step >= self->used[0] && nearest + step < self->reference.count &&
             fabs (own[nearest + step] - expected) <= fabs (own[nearest] - expected))
        nearest += step;
      miss = (own[nearest] - expected) * scale;
      if (fabs (miss) > PAIR_REACH || nearest == paired)
        {
          score -= LONE_PENALTY;
          continue;
        }
      score += PAIR_REWARD - miss * miss - LONE_PENALTY * MIN (abs (nearest - paired) - 1, MOST_SKIPPED);
      paired = nearest;
      expected += PHASE_GAIN * miss * self->spacing;
      rate += RATE_GAIN * miss * step;
      fx_points_add (pairs, own[nearest], other[i]);
      kept = score > peak ? pairs->len : kept;
      peak = fmax (peak, score);
    }
  fx_effort_spend (self->effort, 2 * (gint64) pairs->len);
  return g_array_set_size (pairs, kept);
}

static void
finish_take (Aligner *self)
{
  FxTake take = { self->revolution, .map = fx_curve_fit (self->pairs, FX_TAKE_STIFFNESS) };

  if (take.map != NULL)
    {
      take.spell = (FxSpell){ g_array_index (self->pairs, FxPoint, 0).x - self->spacing / 2,
                              g_array_index (self->pairs, FxPoint, self->pairs->len - 1).x + self->spacing / 2 };
      g_array_append_val (self->takes, take);
    }
  g_array_set_size (self->pairs, 0);
}

static gboolean
leads_to (const Aligner *self, FxPoint next)
{
  const FxPoint *last = &g_array_index (self->pairs, FxPoint, self->pairs->len - 1), *earlier = last - FEWEST_PAIRS + 1;
  double expected = last->y + (next.x - last->x) * (last->y - earlier->y) / (last->x - earlier->x + 1);

  return fabs (next.y - expected) < BRIDGE_MISS * self->spacing + BRIDGE_DRIFT * (next.x - last->x);
}

static gboolean
grow_from (Aligner *self, Seed seed)
{
  g_autoptr (GArray) before = extend (self, seed, -1);
  g_autoptr (GArray) after = extend (self, seed, 1);
  FxPoint last;

  if (before->len + after->len < FEWEST_PAIRS)
    return FALSE;
  if (self->pairs->len > 0 && !leads_to (self, before->len > 0 ? g_array_index (before, FxPoint, before->len - 1)
                                                               : g_array_index (after, FxPoint, 0)))
    finish_take (self);
  for (guint i = before->len; i-- > 0;)
    g_array_append_val (self->pairs, g_array_index (before, FxPoint, i));
  g_array_append_vals (self->pairs, after->data, after->len);

  last = g_array_index (self->pairs, FxPoint, self->pairs->len - 1);
  self->tied = last.x;
  self->offset = last.y - last.x;
  self->used[0] = search_side (&self->reference, last.x) + 1;
  self->used[1] = search_side (&self->other, last.y) + 1;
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
follows (const FxTake *earlier, const FxTake *later, double drift, double spacing)
{
  FxPoint from = g_array_index (earlier->map, FxPoint, earlier->map->len - 1);
  FxPoint to = g_array_index (later->map, FxPoint, 0);

  return fabs (to.y - from.y - (to.x - from.x)) < NEIGHBOUR_MISS * spacing + drift * (to.x - from.x);
}

/* Sectors can look alike. Going outwards from the longest of the takes from @first on, drops those that jump. */
static void
drop_strangers (GArray *takes, guint first, double spacing)
{
  const FxTake *all = (const FxTake *) takes->data;
  guint longest = first;
  double drift;

  for (guint i = first; i < takes->len; i++)
    longest = all[i].map->len > all[longest].map->len ? i : longest;
  drift = 2 * measure_drift (all[longest].map) + UNSEEN_DRIFT;
  for (guint i = longest + 1; i < takes->len;)
    if (follows (&all[i - 1], &all[i], drift, spacing))
      i++;
    else
      g_array_remove_index (takes, i);
  for (guint i = longest; i-- > first;)
    if (!follows (&all[i], &all[i + 1], drift, spacing))
      g_array_remove_index (takes, i);
}

void
fx_takes_add_revolution (GArray *takes, const FxTimeline *timeline, guint revolution)
{
  FxTake first = g_array_index (takes, FxTake, 0);
  double offset = ((double) revolution - first.revolution) * FX_TURN;
  FxSpell wide = { first.spell.start + offset - WIDEST_SEARCH, first.spell.end + offset + WIDEST_SEARCH };
  g_autoptr (GArray) pairs = fx_points_new (1024);
  Aligner self = { make_side (timeline, first.spell),
                   make_side (timeline, wide),
                   timeline->spacing,
                   offset,
                   -G_MAXFLOAT,
                   .pairs = pairs,
                   takes,
                   revolution,
                   timeline->effort };
  int stride = SEED_LENGTH / 2;
  guint n_before = takes->len;

  for (int at = 0; at + SEED_LENGTH < self.reference.count && fx_effort_spend (self.effort, SEED_LENGTH);
       at = MAX (at + stride, self.used[0]))
    {
      gboolean is_seen = TRUE;
      Seed seed;
      gboolean has_grown =
          is_landmark (self.reference.shapes + at) && find_seed (&self, at, &seed, &is_seen) && grow_from (&self, seed);

      /* In filler, the next landmark may be short. In noise, looking closely is a waste. */
      stride = has_grown || is_seen ? SEED_LENGTH / 2 : MIN (stride + stride / 8, LONGEST_STRIDE);
    }
  finish_take (&self);
  if (takes->len > n_before + 1)
    drop_strangers (takes, n_before, timeline->spacing);
  g_free (self.reference.shapes);
  g_free (self.other.shapes);
}

static void
clear_take (gpointer data)
{
  g_array_unref (((FxTake *) data)->map);
}

GArray *
fx_takes_new (guint reference, FxSpell spell)
{
  GArray *takes = g_array_new (FALSE, FALSE, sizeof (FxTake));
  FxTake first = { reference, spell, fx_curve_new_identity () };

  g_array_set_clear_func (takes, clear_take);
  return g_array_append_val (takes, first);
}
