/* A Viterbi search, pruned to a beam. A path has already chosen the run to its next transition, since that decides the
 * peak shift of the last. Each carries its own clock and its own view of the distortion (per-survivor processing), so a
 * wrong decision drags nothing along but itself. */
#include "model/recovery/fx-trellis.h"

#include <math.h>

/* The first pass only has to find the clock. */
#define FIRST_BEAM 10.0F
#define BEAM 14.0F
#define MOST_PATHS 24
#define PATH_EFFORT 3
#define BREAK_COST 13.0F
#define BREAK_SUSPICION 3.0F
#define NEVER 1e6F
#define RAREST_FLAW 1e-5
#define MOST_DROPOUTS_IN_A_ROW 3
#define MOST_SKIPPED_PATHS (FX_RUN_KINDS * (1 + FX_RUN_KINDS * (1 + FX_RUN_KINDS)))
#define LONGEST_BREAK 65536
/* Beyond this many standard deviations, errors are more common than a bell curve says. */
#define TAIL 3.0F
#define LEAST_VARIANCE (0.07F * 0.07F)
#define MOST_VARIANCE (0.3F * 0.3F)
#define VARIANCE_GAIN (1 / 24.0F)
/* Where the noise is this many times the usual, the medium is flawed, and all revolutions may be wrong together. */
#define ROUGH 2.5F
#define ROUGH_FLAW_COST 8.0F
#define DISTORTION_AGILITY 1.2F
#define BREAK_PHASE 0.25F

#define LOST_VARIANCE (0.2F * 0.2F)
#define LOCK_EVENTS 96
#define LOCK_AGILITY 0.2F
#define LOCK_STEP 1.05
#define LOCK_INTERVAL 384
#define LOCKED_COST (-0.15)
/* A clock that does this much worse than chance on the first events is given up. */
#define LOCK_TRIAL 32
#define HOPELESS_COST 0.5

#define WIDEST_MARGIN 11.0F
#define LONGEST_DETOUR 64
#define NO_NODE G_MAXUINT32

typedef struct
{
  FxTransition transition;
  FxPhase phase;
  guint32 parent;
  guint32 rival; /* The best other way to get here, */
  float margin;  /* and how much more it cost. */
} Node;

typedef struct
{
  float cost;
  float ahead; /* From the latest event to the middle of the next transition's cell, in the trellis's cells. */
  float period;
  float skew;  /* A read amplifier that is off centre makes transitions late and early by turns. */
  float shift; /* Peak shift beyond the channel's. */
  guint32 cell;
  guint8 run;
  guint8 phase;
  guint8 history;
  gint16 key; /* Paths with the same key have the same future. */
  guint32 node;
  guint32 rival;
  float margin;
} Path;

typedef struct
{
  const FxTrellis *trellis;
  const FxChannel *channel;
  Node *nodes;
  guint n_nodes;
  guint room;
  Path paths[2][MOST_PATHS];
  Path *now;
  Path *next;
  guint n_now;
  guint n_next;
  float beam;
  float cheapest; /* Of the next. */
  double total;
  float variance;
  float dropout_costs[2]; /* For one revolution among several, and for one alone. */
  float stray_costs[2];

  /* Of the event in hand. */
  guint32 event;
  float precision;
  float real_cost;
  float stray_cost;
  float dropout_cost;
  float mark_cost;
} Search;

static guint32
add_node (Search *self, const Path *path, FxTransition transition)
{
  if (self->n_nodes == self->room)
    {
      self->room = 2 * self->room + 1;
      self->nodes = g_renew (Node, self->nodes, self->room);
      g_assert (self->nodes != NULL);
    }
  self->nodes[self->n_nodes] = (Node){ transition, path->phase, path->node, path->rival, path->margin };
  return self->n_nodes++;
}

static void
merge (Path *kept, const Path *other)
{
  Path loser = *other;

  if (other->cost < kept->cost)
    {
      loser = *kept;
      *kept = *other;
    }
  if (loser.cost - kept->cost < kept->margin && loser.node != kept->node)
    {
      kept->margin = loser.cost - kept->cost;
      kept->rival = loser.node;
    }
}

static void
offer (Search *self, Path *path)
{
  Path *dearest = self->next;

  path->key =
      (gint16) (((int) (path->ahead / path->period + 8.5F) * (FX_LONGEST_RUN + 1) + path->run) * 2 + path->phase);
  self->cheapest = MIN (self->cheapest, path->cost);
  for (Path *other = self->next; other < self->next + self->n_next; other++)
    if (other->key == path->key)
      {
        merge (other, path);
        return;
      }
  if (self->n_next < MOST_PATHS)
    {
      self->next[self->n_next++] = *path;
      return;
    }
  for (Path *other = self->next; other < self->next + self->n_next; other++)
    dearest = other->cost > dearest->cost ? other : dearest;
  if (path->cost < dearest->cost)
    *dearest = *path;
}

static inline float
cost_run (const Search *self, const Path *path, guint run)
{
  const FxChannel *channel = self->channel;

  return MIN (channel->run_costs[path->phase][path->history][run - channel->min_run],
              channel->cell_cost * (float) run + self->mark_cost);
}

static inline float
cost_miss (const Search *self, float miss)
{
  float deviations = fabsf (miss) * self->precision;

  return deviations < TAIL ? deviations * deviations / 2 : TAIL * (deviations - TAIL / 2);
}

/* @path after its next transition, which is @node, and @run before another. */
static inline Path
advance (const Search *self, const Path *path, guint32 node, guint run, float cost)
{
  return (Path){ cost,
                 path->ahead + (float) run * path->period,
                 path->period,
                 -path->skew,
                 path->shift,
                 path->cell + run,
                 run,
                 self->channel->has_clocks ? (path->phase + run) % FX_N_PHASES : FX_PHASE_DATA,
                 fx_channel_remember (self->channel, path->history, run),
                 0,
                 node,
                 NO_NODE,
                 WIDEST_MARGIN };
}

static inline void
adapt (const Search *self, Path *path, float miss, float imbalance)
{
  float agility = self->trellis->agility, gain = DISTORTION_AGILITY * agility * agility;

  miss = CLAMP (miss, -0.5F, 0.5F);
  path->skew -= gain * miss;
  path->shift += gain * (miss * imbalance - path->shift / 16);
  if (self->trellis->positions != NULL)
    return;
  path->ahead += agility * miss;
  path->period += agility * agility / 3 * miss / self->channel->mean_run;
  path->period = CLAMP (path->period, 1 - self->channel->tolerance, 1 + self->channel->tolerance);
}

/* The event is the transition that @path was waiting for. */
static void
take_event (Search *self, const Path *path)
{
  const FxChannel *channel = self->channel;
  float late = -path->ahead / path->period - path->skew;

  if (fabsf (late) > 1.6F)
    return;
  for (guint run = channel->min_run; run <= channel->max_run; run++)
    {
      float imbalance = (float) run - (float) path->run;
      float miss = late - channel->shifts[path->run][run] - path->shift * imbalance;
      float cost = path->cost + self->real_cost + cost_miss (self, miss * channel->sharpness[path->run][run]) -
                   channel->log_sharpness[path->run][run] + cost_run (self, path, run);
      Path child;

      if (cost > self->cheapest + self->beam)
        continue;
      child = advance (
          self, path,
          add_node (self, path, (FxTransition){ path->cell, self->event, miss * channel->sharpness[path->run][run] }),
          run, cost);
      adapt (self, &child, miss, imbalance);
      offer (self, &child);
    }
}

/* The transition that @path was waiting for never came. Gives the number of paths that follow, in @children. */
static guint
skip_transition (Search *self, const Path *path, Path *children)
{
  guint32 node = NO_NODE;
  guint count = 0;

  for (guint run = self->channel->min_run; run <= self->channel->max_run; run++)
    {
      float cost = path->cost + self->dropout_cost + cost_run (self, path, run);

      if (path->ahead + (float) run * path->period > 1 || cost + self->real_cost > self->cheapest + self->beam)
        continue;
      if (node == NO_NODE)
        node = add_node (self, path, (FxTransition){ path->cell, FX_NO_EVENT });
      children[count] = advance (self, path, node, run, cost);
      take_event (self, &children[count++]);
    }
  return count;
}

static void
skip_transitions (Search *self, const Path *path)
{
  Path skipped[MOST_SKIPPED_PATHS];
  guint next = 0, count = skip_transition (self, path, skipped);

  for (guint depth = 1; depth < MOST_DROPOUTS_IN_A_ROW; depth++)
    for (guint end = count; next < end; next++)
      count += skip_transition (self, &skipped[next], skipped + count);
}

static void
pass_over_event (Search *self, const Path *path)
{
  Path same = *path;

  same.cost += self->stray_cost;
  if (same.cost < self->cheapest + self->beam && same.ahead > -LONGEST_DETOUR)
    offer (self, &same);
}

/* Takes the event as it comes, whatever the rules say: at a splice, after a silence, or where they are broken. */
static void
break_rules (Search *self, const Path *path)
{
  float late = fminf (-path->ahead / path->period, LONGEST_BREAK);
  int cells = MAX ((int) floorf (late + 0.5F), 1 - path->run);
  Path fresh = *path;

  fresh.cell += cells;
  fresh.ahead += (float) cells * path->period;
  if (self->trellis->positions == NULL && fabsf (fresh.ahead) > BREAK_PHASE)
    fresh.ahead = 0;
  for (fresh.phase = 0; fresh.phase < (self->channel->has_clocks ? FX_N_PHASES : 1); fresh.phase++)
    {
      FxTransition transition = { fresh.cell, self->event, CLAMP (late - (float) cells, -0.5F, 0.5F), TRUE };
      guint32 node = add_node (self, &fresh, transition);

      for (guint run = self->channel->min_run; run <= self->channel->max_run; run++)
        {
          Path child = advance (self, &fresh, node, run, path->cost + BREAK_COST + cost_run (self, &fresh, run));

          offer (self, &child);
        }
    }
}

static void
weigh_event (Search *self, guint32 index)
{
  const FxTrellis *trellis = self->trellis;
  const FxEvent *event = &trellis->consensus->events[index];
  float local = trellis->variances != NULL ? trellis->variances[index] : self->variance;
  float variance = CLAMP (local, LEAST_VARIANCE, MOST_VARIANCE);
  gboolean is_rough = local > ROUGH * MAX (self->channel->variance, LEAST_VARIANCE);
  float dropout = self->dropout_costs[event->voters == 1], stray = self->stray_costs[event->voters == 1];
  float lean = (float) event->votes * stray - (float) (event->voters - event->votes) * dropout;

  if (event->votes < event->voters)
    variance += (float) (trellis->consensus->scatter / (trellis->cell * trellis->cell)) *
                (1 / (float) event->votes - 1 / (float) event->voters);
  self->dropout_cost = event->voters > 1 ? NEVER : dropout;
  if (event->votes == event->voters && event->voters > 1)
    lean = NEVER;
  if (is_rough)
    {
      lean = ROUGH_FLAW_COST * (2 * (float) event->votes / (float) event->voters - 1);
      self->dropout_cost = MIN (self->dropout_cost, ROUGH_FLAW_COST);
    }
  self->event = index;
  self->precision = 1 / sqrtf (variance);
  self->real_cost = logf (2 * (float) G_PI * variance) / 2 + CLAMP (-lean, 0, BREAK_COST);
  self->stray_cost = MAX (lean, 0);
  /* A missing clock changes no data, so it is left missing: it may be a mark's. */
  self->mark_cost = self->dropout_cost - 1;
}

static float
measure_interval (const FxTrellis *trellis, guint32 index)
{
  const FxEvent *events = trellis->consensus->events;

  if (trellis->positions != NULL)
    return (float) (trellis->positions[index] - trellis->positions[index - 1]);
  return (float) ((events[index].time - events[index - 1].time) / trellis->cell);
}

/* Keeps the paths within the beam, with the cheapest first. */
static void
prune (Search *self)
{
  self->n_now = 0;
  for (const Path *path = self->next; path < self->next + self->n_next; path++)
    if (path->cost <= self->cheapest + self->beam)
      {
        Path *kept = &self->now[self->n_now++];

        if (path->cost == self->cheapest)
          {
            *kept = self->now[0];
            kept = self->now;
          }
        *kept = *path;
        kept->cost -= self->cheapest;
      }
  self->total += self->cheapest;
  self->n_next = 0;
  self->cheapest = NEVER / 2;
}

static void
step (Search *self, guint32 index)
{
  float interval = measure_interval (self->trellis, index), miss;
  Path *end = self->now + self->n_now;

  fx_effort_spend (self->trellis->consensus->effort, PATH_EFFORT * ((gint64) self->n_now + 1));
  weigh_event (self, index);
  for (Path *path = self->now; path < end; path++)
    {
      /* A known clock is read afresh, so that rounding errors do not add up. */
      path->ahead = self->trellis->positions != NULL ? (float) (path->cell - self->trellis->positions[index])
                                                     : path->ahead - interval;
      take_event (self, path);
    }
  if (self->cheapest > BREAK_SUSPICION && self->stray_cost > 0)
    break_rules (self, self->now);
  for (const Path *path = self->now; path < end; path++)
    {
      pass_over_event (self, path);
      if (self->dropout_cost < NEVER)
        skip_transitions (self, path);
    }
  if (self->n_next == 0)
    break_rules (self, self->now);
  prune (self);
  miss = self->nodes[self->now->node].transition.miss;
  self->variance += (MIN (miss * miss, 0.25F) - self->variance) * VARIANCE_GAIN;
}

static float
cost_flaw (double rate)
{
  return (float) -log (CLAMP (rate, RAREST_FLAW, 0.1));
}

static void
start_search (Search *self, const FxTrellis *trellis)
{
  double first = trellis->positions != NULL ? trellis->positions[trellis->events.start] : 0;
  Path path = { .period = 1, .cell = (guint32) MAX (first + 0.5, 0), .run = 1, .node = NO_NODE, .rival = NO_NODE };

  *self = (Search){ trellis, trellis->channel, .room = 4 * fx_range_length (trellis->events) + 4 };
  self->nodes = g_new (Node, self->room);
  g_assert (self->nodes != NULL);
  self->beam = trellis->positions != NULL ? BEAM : FIRST_BEAM;
  self->now = self->paths[0];
  self->next = self->paths[1];
  self->cheapest = NEVER / 2;
  self->variance = trellis->channel->variance;
  self->dropout_costs[FALSE] = cost_flaw (trellis->consensus->dropout_rate);
  self->stray_costs[FALSE] = cost_flaw (trellis->consensus->stray_rate / trellis->channel->mean_run);
  self->dropout_costs[TRUE] = trellis->lone_dropout_rate > 0 ? cost_flaw (trellis->lone_dropout_rate) : NEVER;
  self->stray_costs[TRUE] =
      trellis->lone_stray_rate > 0 ? cost_flaw (trellis->lone_stray_rate / trellis->channel->mean_run) : NEVER;
  weigh_event (self, trellis->events.start);
  break_rules (self, &path);
  prune (self);
  self->total = 0;
}

static FxLock
try_lock (const FxTrellis *trellis)
{
  const FxEvent *first = &trellis->consensus->events[trellis->events.start];
  double count = fx_range_length (trellis->events) - 1, length = first[(guint) count].time - first->time + 1;
  Search search;
  FxLock lock;

  start_search (&search, trellis);
  for (guint32 i = trellis->events.start + 1; i < trellis->events.end; i++)
    {
      step (&search, i);
      if (i == trellis->events.start + LOCK_TRIAL &&
          search.total > LOCK_TRIAL * (log (length / count / trellis->cell) + HOPELESS_COST))
        {
          g_free (search.nodes);
          return (FxLock){ G_MAXDOUBLE, trellis->cell };
        }
    }
  lock.cell = length / MAX (search.nodes[search.now->node].transition.cell, 1);
  /* At random means evenly spread, over as wide a range as the mean interval. */
  lock.cost = search.total / count + log (lock.cell * count / length);
  g_free (search.nodes);
  return lock;
}

FxLock
fx_trellis_find_lock (const FxTrellis *self)
{
  FxTrellis trial = *self;
  FxLock best = { G_MAXDOUBLE, self->channel->cell };
  int steps = (int) (log (1.0 + self->channel->tolerance) / log (LOCK_STEP));

  trial.agility = LOCK_AGILITY;
  for (int i = -steps; i <= steps && fx_range_length (self->events) > 1 && self->consensus->effort->left > 0; i++)
    {
      FxLock lock;

      trial.cell = self->channel->cell * pow (LOCK_STEP, i);
      lock = try_lock (&trial);
      if (lock.cost < best.cost && fabs (lock.cell / self->channel->cell - 1) < self->channel->tolerance)
        best = lock;
    }
  return best;
}

/* Noise drags the clock anywhere, and it cannot find its own way back from far off. */
static void
regain_lock (Search *self, guint32 index, float fallback)
{
  FxTrellis ahead = *self->trellis;
  FxLock lock;

  ahead.events = (FxRange){ index, MIN (index + LOCK_EVENTS, ahead.events.end) };
  lock = fx_trellis_find_lock (&ahead);
  for (guint i = 0; i < self->n_now; i++)
    self->now[i].period = lock.cost < LOCKED_COST ? (float) (lock.cell / ahead.cell) : fallback;
}

static void
add_flip (FxDoubt *doubt, const Node *node, gboolean *changes_data)
{
  if (doubt->n_flips < FX_MAX_FLIPS)
    doubt->flips[doubt->n_flips] = node->transition.cell;
  doubt->n_flips++;
  *changes_data |= node->phase == FX_PHASE_DATA;
}

/* Walks back along the path and its rival until they meet, and notes the cells in which they differ. */
static void
add_doubt (const Search *self, const Node *node, GArray *doubts)
{
  FxDoubt doubt = { node->margin, self->nodes[node->parent].transition.cell };
  guint32 own = node->parent, other = node->rival;
  gboolean changes_data = FALSE;

  for (guint i = 0; i < LONGEST_DETOUR && own != other && own != NO_NODE && other != NO_NODE; i++)
    {
      const Node *a = &self->nodes[own], *b = &self->nodes[other];

      if (a->transition.cell != b->transition.cell)
        add_flip (&doubt, a->transition.cell > b->transition.cell ? a : b, &changes_data);
      own = a->transition.cell >= b->transition.cell ? a->parent : own;
      other = b->transition.cell >= a->transition.cell ? b->parent : other;
    }
  if (doubt.n_flips > FX_MAX_FLIPS || own != other)
    doubt.n_flips = 0;
  if (changes_data)
    g_array_append_val (doubts, doubt);
}

static FxPath
trace_back (const Search *self)
{
  FxPath path = { g_array_new (FALSE, FALSE, sizeof (FxTransition)), g_array_new (FALSE, FALSE, sizeof (FxDoubt)) };
  guint count = 0;

  for (guint32 at = self->now->node; at != NO_NODE; at = self->nodes[at].parent)
    count++;
  g_array_set_size (path.transitions, count);
  for (guint32 at = self->now->node; at != NO_NODE; at = self->nodes[at].parent)
    {
      g_array_index (path.transitions, FxTransition, --count) = self->nodes[at].transition;
      if (self->nodes[at].rival != NO_NODE && self->trellis->positions != NULL)
        add_doubt (self, &self->nodes[at], path.doubts);
    }
  return path;
}

FxPath
fx_trellis_decode (const FxTrellis *self)
{
  guint32 next_lock = 0;
  float steady_period = 1;
  Search search;
  FxPath path;

  start_search (&search, self);
  for (guint32 i = self->events.start + 1; i < self->events.end && self->consensus->effort->left > 0; i++)
    {
      if (search.variance < LOST_VARIANCE)
        steady_period += (search.now->period - steady_period) / LOCK_EVENTS;
      if (self->positions == NULL && i >= next_lock && (search.variance >= LOST_VARIANCE || next_lock == 0))
        {
          regain_lock (&search, i, steady_period);
          next_lock = i + LOCK_INTERVAL;
        }
      step (&search, i);
    }
  path = trace_back (&search);
  g_free (search.nodes);
  return path;
}

void
fx_path_clear (FxPath *self)
{
  g_clear_pointer (&self->transitions, g_array_unref);
  g_clear_pointer (&self->doubts, g_array_unref);
}
