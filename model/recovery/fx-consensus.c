#include "model/recovery/fx-consensus.h"

#include <math.h>

/* In shortest intervals: how far a pulse may lie from the transition that it votes for. */
#define REACH 0.48

typedef struct
{
  double time; /* Where votes are drawn to. */
  double sum;
  guint16 backers;
  guint8 votes;
} Cluster;

typedef struct
{
  const FxTimeline *timeline;
  double reach;
  Cluster *clusters;
  guint count;
  gboolean is_settled; /* The clusters stay where they are as votes come in. */
  double squares;
} Poll;

/* A take's pulses, in its own times and in those of the reference. */
typedef struct
{
  const double *own;
  double *times;
  guint count;
} Ballot;

static Ballot
make_ballot (const FxTimeline *timeline, const FxTake *take)
{
  g_autoptr (GArray) inverse = fx_curve_invert (take->map);
  guint knot = 0;
  double start = fx_curve_get_y (take->map, take->spell.start, &knot);
  FxRange pulses =
      fx_timeline_get_pulses (timeline, (FxSpell){ start, fx_curve_get_y (take->map, take->spell.end, &knot) });
  Ballot ballot = { timeline->times + pulses.start, g_new (double, fx_range_length (pulses) + 1),
                    fx_range_length (pulses) };

  for (guint i = 0; i < ballot.count; i++)
    ballot.times[i] = fx_curve_get_y (inverse, ballot.own[i], &knot);
  ballot.times[ballot.count] = G_MAXFLOAT;
  return ballot;
}

static void
add_vote (Poll *poll, Cluster *cluster, double time, guint revolution)
{
  if (poll->is_settled)
    poll->squares += (time - cluster->time) * (time - cluster->time);
  cluster->sum += time;
  cluster->votes++;
  cluster->backers |= 1U << revolution;
  if (!poll->is_settled)
    cluster->time = cluster->sum / cluster->votes;
}

/* Whether the pulse at @times and cluster @at are nearer to each other than to what follows either. */
static gboolean
belong_together (const Poll *poll, guint at, const double *times)
{
  const Cluster *cluster = &poll->clusters[at];
  double distance = fabs (times[0] - cluster->time);

  if (distance > poll->reach || fabs (times[1] - cluster->time) < distance)
    return FALSE;
  return at + 1 == poll->count || fabs (times[0] - cluster[1].time) >= distance;
}

/* Merges the pulses of @take into the clusters. @pairs gets each one's cluster and its own time. */
static void
cast_ballot (Poll *poll, const FxTake *take, GArray *pairs)
{
  Ballot ballot = make_ballot (poll->timeline, take);
  Cluster *merged = g_new (Cluster, poll->count + ballot.count + 1);
  guint count = 0, at = 0;

  fx_effort_spend (poll->timeline->effort, 2 * (gint64) ballot.count + poll->count / 2);
  for (guint i = 0; i < ballot.count;)
    if (at < poll->count && belong_together (poll, at, &ballot.times[i]))
      {
        merged[count] = poll->clusters[at++];
        if (pairs != NULL)
          fx_points_add (pairs, merged[count].time, ballot.own[i]);
        add_vote (poll, &merged[count++], ballot.times[i++], take->revolution);
      }
    else if (at < poll->count && poll->clusters[at].time < ballot.times[i])
      merged[count++] = poll->clusters[at++];
    else
      {
        merged[count++] = (Cluster){ ballot.times[i], ballot.times[i], 1U << take->revolution, 1 };
        i++;
      }
  while (at < poll->count)
    merged[count++] = poll->clusters[at++];
  g_free (poll->clusters);
  g_free (ballot.times);
  poll->clusters = merged;
  poll->count = count;
}

/* The first round depends on the order of voting: a stray beside a transition can split its votes. So neighbours are
 * joined, lone pulses are dropped, and everyone votes again. */
static void
settle (Poll *poll)
{
  guint count = 0;

  for (guint i = 0; i < poll->count; i++)
    {
      Cluster own = poll->clusters[i];

      if (own.votes < 2)
        continue;
      if (count > 0 && own.time - poll->clusters[count - 1].time < poll->reach)
        {
          count--;
          own.sum += poll->clusters[count].sum;
          own.votes += poll->clusters[count].votes;
          own.time = own.sum / own.votes;
        }
      poll->clusters[count++] = own;
    }
  poll->count = count;
  for (guint i = 0; i < count; i++)
    poll->clusters[i] = (Cluster){ poll->clusters[i].time };
  poll->is_settled = TRUE;
}

/* The mean of all revolutions is a steadier guide than the reference alone, and has none of its holes. */
static void
vote_again (Poll *poll, GArray *takes)
{
  settle (poll);
  for (guint i = 0; i < takes->len; i++)
    {
      FxTake *take = &g_array_index (takes, FxTake, i);
      g_autoptr (GArray) pairs = i > 0 ? fx_points_new (poll->count) : NULL;
      FxCurve *map;

      cast_ballot (poll, take, pairs);
      map = i > 0 ? fx_curve_fit (pairs, FX_TAKE_STIFFNESS) : NULL;
      if (map != NULL)
        {
          g_array_unref (take->map);
          take->map = map;
        }
    }
}

static void
list_events (FxConsensus *self, const Poll *poll)
{
  double earliest = -G_MAXDOUBLE;

  self->events = g_new (FxEvent, poll->count + 1);
  for (const Cluster *cluster = poll->clusters; cluster < poll->clusters + poll->count; cluster++)
    if (cluster->votes > 0)
      {
        earliest = fmax (earliest, cluster->sum / cluster->votes);
        self->events[self->count++] =
            (FxEvent){ earliest, cluster->backers, cluster->backers, cluster->votes, cluster->votes };
      }
}

static void
count_voters (FxConsensus *self)
{
  for (guint i = 0; i < self->takes->len; i++)
    {
      const FxTake *take = &g_array_index (self->takes, FxTake, i);

      for (FxEvent *event = self->events; event < self->events + self->count && event->time < take->spell.end; event++)
        if (event->time >= take->spell.start && !(event->present >> take->revolution & 1))
          {
            event->present |= 1U << take->revolution;
            event->voters++;
          }
    }
}

static void
measure_flaws (FxConsensus *self, const Poll *poll)
{
  double chances = 1, dropouts = 0, strays = 0, shared = 0;

  for (const FxEvent *event = self->events; event < self->events + self->count; event++)
    {
      gboolean is_tie = 2 * event->votes == event->voters;
      double belief = is_tie ? 0.5 : fx_event_has_majority (event);

      chances += event->voters;
      dropouts += belief * (event->voters - event->votes);
      strays += (1 - belief) * event->votes;
      shared += event->votes - 1;
    }
  self->dropout_rate = dropouts / chances;
  self->stray_rate = strays / chances;
  self->scatter = poll->squares / (shared + 1);
}

FxConsensus *
fx_consensus_new (const FxTimeline *timeline, guint reference, FxSpell spell)
{
  FxConsensus *self = g_new0 (FxConsensus, 1);
  GArray *takes = fx_takes_new (reference, spell);
  Poll poll = { timeline, REACH * timeline->spacing };

  g_warn_if_fail (spell.start <= spell.end);
  self->takes = takes;
  self->effort = timeline->effort;
  for (guint revolution = 0; revolution < timeline->n_revolutions && fx_effort_spend (self->effort, 1); revolution++)
    if (revolution != reference)
      fx_takes_add_revolution (takes, timeline, revolution);
  for (guint i = 0; i < takes->len; i++)
    cast_ballot (&poll, &g_array_index (takes, FxTake, i), NULL);
  if (takes->len > 1)
    vote_again (&poll, takes);
  list_events (self, &poll);
  count_voters (self);
  measure_flaws (self, &poll);
  g_free (poll.clusters);
  return self;
}

void
fx_consensus_free (FxConsensus *self)
{
  g_array_unref (self->takes);
  g_free (self->events);
  g_free (self);
}
