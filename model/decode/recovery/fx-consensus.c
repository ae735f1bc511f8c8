#include "model/decode/recovery/fx-consensus.h"

#include <math.h>

/* How far a pulse may lie from the transition that it votes for, in shortest intervals. */
#define MAX_VOTE_DISTANCE 0.48

/* The pulses of several revolutions that stand for one transition. */
typedef struct
{
  double time;       /* The centre, against which new pulses are matched. */
  double sum;        /* The sum of the pulses' times. */
  guint16 seen_mask; /* A bit for each revolution that has a pulse in it. */
  guint8 votes;      /* The number of pulses. */
} Cluster;

typedef struct
{
  const FxTimeline *timeline;
  double max_distance; /* MAX_VOTE_DISTANCE as a time. */
  Cluster *clusters;
  guint count;
  gboolean is_fixed; /* The clusters' centres no longer move as votes come in. */
  double squares;    /* The sum of the squared distances from the fixed centres. */
} Vote;

/* The pulses of one aligned pass. */
typedef struct
{
  const double *own; /* Their times in their own revolution. */
  double *times;     /* Their times on the reference revolution's axis, and then a sentinel. */
  guint count;
} MappedPulses;

static MappedPulses
map_pulses (const FxTimeline *timeline, const FxAlignedPass *pass)
{
  g_autoptr (GArray) inverse = fx_curve_invert (pass->map);
  guint knot = 0;
  double start = fx_curve_get_y (pass->map, pass->span.start, &knot);
  FxRange range =
      fx_timeline_get_pulses (timeline, (FxTimeSpan){ start, fx_curve_get_y (pass->map, pass->span.end, &knot) });
  MappedPulses mapped = { timeline->times + range.start, g_new (double, fx_range_length (range) + 1),
                          fx_range_length (range) };

  for (guint i = 0; i < mapped.count; i++)
    mapped.times[i] = fx_curve_get_y (inverse, mapped.own[i], &knot);
  mapped.times[mapped.count] = G_MAXFLOAT;
  return mapped;
}

static void
add_vote (Vote *vote, Cluster *cluster, double time, guint revolution)
{
  if (vote->is_fixed)
    vote->squares += (time - cluster->time) * (time - cluster->time);
  cluster->sum += time;
  cluster->votes++;
  cluster->seen_mask |= 1U << revolution;
  if (!vote->is_fixed)
    cluster->time = cluster->sum / cluster->votes;
}

/* Whether the pulse at @times and cluster @at are nearer to each other than to what follows either. */
static gboolean
belong_together (const Vote *vote, guint at, const double *times)
{
  const Cluster *cluster = &vote->clusters[at];
  double distance = fabs (times[0] - cluster->time);

  if (distance > vote->max_distance || fabs (times[1] - cluster->time) < distance)
    return FALSE;
  return at + 1 == vote->count || fabs (times[0] - cluster[1].time) >= distance;
}

/* Merges the pulses of @pass into the clusters. @pairs, which may be NULL, gets a point for each matched pulse: the
 * cluster's time and the pulse's own time. */
static void
add_pass (Vote *vote, const FxAlignedPass *pass, GArray *pairs)
{
  MappedPulses mapped = map_pulses (vote->timeline, pass);
  Cluster *merged = g_new (Cluster, vote->count + mapped.count + 1);
  guint count = 0, at = 0;

  fx_work_budget_charge (vote->timeline->budget, 2 * (gint64) mapped.count + vote->count / 2);
  for (guint i = 0; i < mapped.count;)
    if (at < vote->count && belong_together (vote, at, &mapped.times[i]))
      {
        merged[count] = vote->clusters[at++];
        if (pairs != NULL)
          fx_points_add (pairs, merged[count].time, mapped.own[i]);
        add_vote (vote, &merged[count++], mapped.times[i++], pass->revolution);
      }
    else if (at < vote->count && vote->clusters[at].time < mapped.times[i])
      merged[count++] = vote->clusters[at++];
    else
      {
        merged[count++] = (Cluster){
          .time = mapped.times[i],
          .sum = mapped.times[i],
          .seen_mask = 1U << pass->revolution,
          .votes = 1,
        };
        i++;
      }
  while (at < vote->count)
    merged[count++] = vote->clusters[at++];
  g_free (vote->clusters);
  g_free (mapped.times);
  vote->clusters = merged;
  vote->count = count;
}

/* Prepares the second round. The first depends on the order of the revolutions, because a stray pulse beside a
 * transition can split its votes. So close clusters are joined, and those with one vote are dropped. */
static void
fix_clusters (Vote *vote)
{
  guint count = 0;

  for (guint i = 0; i < vote->count; i++)
    {
      Cluster own = vote->clusters[i];

      if (own.votes < 2)
        continue;
      if (count > 0 && own.time - vote->clusters[count - 1].time < vote->max_distance)
        {
          count--;
          own.sum += vote->clusters[count].sum;
          own.votes += vote->clusters[count].votes;
          own.time = own.sum / own.votes;
        }
      vote->clusters[count++] = own;
    }
  vote->count = count;
  for (guint i = 0; i < count; i++)
    vote->clusters[i] = (Cluster){ vote->clusters[i].time };
  vote->is_fixed = TRUE;
}

/* Votes a second time and refits each time map. The mean of all revolutions has less jitter than the reference alone,
 * and none of its dropouts. */
static void
vote_again (Vote *vote, GArray *passes)
{
  fix_clusters (vote);
  for (guint i = 0; i < passes->len; i++)
    {
      FxAlignedPass *pass = &g_array_index (passes, FxAlignedPass, i);
      g_autoptr (GArray) pairs = i > 0 ? fx_points_new (vote->count) : NULL;
      FxCurve *map;

      add_pass (vote, pass, pairs);
      map = i > 0 ? fx_curve_fit (pairs, FX_TIME_MAP_STIFFNESS) : NULL;
      if (map != NULL)
        {
          g_array_unref (pass->map);
          pass->map = map;
        }
    }
}

static void
list_pulses (FxConsensus *self, const Vote *vote)
{
  double earliest = -G_MAXDOUBLE;

  self->pulses = g_new (FxVotedPulse, vote->count + 1);
  for (const Cluster *cluster = vote->clusters; cluster < vote->clusters + vote->count; cluster++)
    if (cluster->votes > 0)
      {
        earliest = fmax (earliest, cluster->sum / cluster->votes);
        self->pulses[self->count++] = (FxVotedPulse){
          .time = earliest,
          .seen_mask = cluster->seen_mask,
          .covered_mask = cluster->seen_mask,
          .votes = cluster->votes,
          .voters = cluster->votes,
        };
      }
}

static void
count_voters (FxConsensus *self)
{
  for (guint i = 0; i < self->passes->len; i++)
    {
      const FxAlignedPass *pass = &g_array_index (self->passes, FxAlignedPass, i);

      for (FxVotedPulse *pulse = self->pulses; pulse < self->pulses + self->count && pulse->time < pass->span.end;
           pulse++)
        if (pulse->time >= pass->span.start && !(pulse->covered_mask >> pass->revolution & 1))
          {
            pulse->covered_mask |= 1U << pass->revolution;
            pulse->voters++;
          }
    }
}

static void
measure_error_rates (FxConsensus *self, const Vote *vote)
{
  double total_voters = 1, dropouts = 0, strays = 0, degrees_of_freedom = 0;

  for (const FxVotedPulse *pulse = self->pulses; pulse < self->pulses + self->count; pulse++)
    {
      gboolean is_tie = 2 * pulse->votes == pulse->voters;
      double is_real = is_tie ? 0.5 : fx_voted_pulse_has_majority (pulse);

      total_voters += pulse->voters;
      dropouts += is_real * (pulse->voters - pulse->votes);
      strays += (1 - is_real) * pulse->votes;
      degrees_of_freedom += pulse->votes - 1;
    }
  self->dropout_rate = dropouts / total_voters;
  self->stray_rate = strays / total_voters;
  self->jitter_variance = vote->squares / (degrees_of_freedom + 1);
}

FxConsensus *
fx_consensus_new (const FxTimeline *timeline, guint reference, FxTimeSpan span)
{
  FxConsensus *self = g_new0 (FxConsensus, 1);
  GArray *passes = fx_aligned_passes_new (reference, span);
  Vote vote = { timeline, MAX_VOTE_DISTANCE * timeline->spacing };

  g_warn_if_fail (span.start <= span.end);
  self->passes = passes;
  self->budget = timeline->budget;
  for (guint revolution = 0; revolution < timeline->n_revolutions && fx_work_budget_charge (self->budget, 1);
       revolution++)
    if (revolution != reference)
      fx_aligned_passes_add_revolution (passes, timeline, revolution);
  for (guint i = 0; i < passes->len; i++)
    add_pass (&vote, &g_array_index (passes, FxAlignedPass, i), NULL);
  if (passes->len > 1)
    vote_again (&vote, passes);
  list_pulses (self, &vote);
  count_voters (self);
  measure_error_rates (self, &vote);
  g_free (vote.clusters);
  return self;
}

void
fx_consensus_free (FxConsensus *self)
{
  g_array_unref (self->passes);
  g_free (self->pulses);
  g_free (self);
}
