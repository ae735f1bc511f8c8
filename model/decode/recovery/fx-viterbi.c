/* A Viterbi search, pruned to a beam. A path has already chosen the run to its next transition, because that decides
 * the peak shift of its last one. Each path tracks its own clock and distortion (per-survivor processing), so a wrong
 * decision does not disturb the other paths. */
#include "model/decode/recovery/fx-viterbi.h"

#include <math.h>

/* The first iteration only has to find the clock, so its beam is narrower. */
#define FIRST_BEAM 10.0F
#define BEAM 14.0F
#define MAX_PATHS 24
#define STEPS_PER_PATH 3
#define VIOLATION_COST 13.0F
/* A violation is considered only if every path that keeps the rules costs more than this. */
#define VIOLATION_THRESHOLD 3.0F
#define INFINITE_COST 1e6F
#define MIN_ERROR_RATE 1e-5
#define MAX_DROPOUTS_IN_A_ROW 3
#define MAX_SKIPPED_PATHS (FX_RUN_KINDS * (1 + FX_RUN_KINDS * (1 + FX_RUN_KINDS)))
#define MAX_VIOLATION_CELLS 65536
/* Beyond this many standard deviations, errors are more common than a Gaussian predicts, so the cost grows linearly. */
#define TAIL 3.0F
#define MIN_VARIANCE (0.07F * 0.07F)
#define MAX_VARIANCE (0.3F * 0.3F)
#define VARIANCE_GAIN (1 / 24.0F)
/* Noise of this many times the usual variance shows a defect in the medium, where all revolutions may be wrong
 * alike. */
#define DEFECT_RATIO 2.5F
#define DEFECT_ERROR_COST 8.0F
#define DISTORTION_GAIN 1.2F
#define VIOLATION_PHASE 0.25F

#define LOST_VARIANCE (0.2F * 0.2F)
#define LOCK_PULSES 96
#define LOCK_PHASE_GAIN 0.2F
#define LOCK_STEP 1.05
#define LOCK_INTERVAL 384
#define LOCKED_COST (-0.15)
/* A clock is given up if, after this many pulses, each has cost GIVE_UP_COST more than a random pulse. */
#define LOCK_TRIAL_PULSES 32
#define GIVE_UP_COST 0.5

#define MAX_MARGIN 11.0F
#define MAX_DIVERGENCE 64
#define NO_NODE G_MAXUINT32

/* One transition in the tree of surviving paths. */
typedef struct
{
  FxTransition transition;
  FxPhase phase;
  guint32 parent;     /* The node of the previous transition. */
  guint32 competitor; /* The parent on the best path that lost to this one, or NO_NODE. */
  float margin;       /* How much more the competitor cost. */
} Node;

typedef struct
{
  float cost;   /* The cost so far, relative to the best path. */
  float ahead;  /* The distance from the latest pulse to the middle of the next transition's cell, in nominal cells. */
  float period; /* The length of this path's cell, in nominal cells. */
  float asymmetry; /* An offset in the read amplifier makes transitions late and early by turns, by this many cells. */
  float shift;     /* The peak shift in addition to the channel's. */
  guint32 cell;    /* The cell of the next transition. */
  guint8 run;      /* The run that leads to the next transition. */
  guint8 phase;    /* The FxPhase of the next transition. */
  guint8 history;  /* The last four runs. */
  gint16 key;      /* The trellis state. Paths with the same key have the same future, and are merged. */
  guint32 node;    /* The node of the last transition. */
  guint32 competitor; /* The node of the best path that was merged into this one, or NO_NODE. */
  float margin;       /* How much more the competitor cost. */
} Path;

typedef struct
{
  const FxViterbi *viterbi;
  const FxChannel *channel;
  Node *nodes;
  guint n_nodes;
  guint capacity;
  Path paths[2][MAX_PATHS];
  Path *now;  /* The paths that survive up to the current pulse, with the best first. */
  Path *next; /* The paths that include the current pulse. */
  guint n_now;
  guint n_next;
  float beam;             /* Paths that cost this much more than the best are dropped. */
  float best_cost;        /* The lowest cost among the next paths. */
  double total;           /* The whole cost of the best path. */
  float variance;         /* A running estimate of the timing variance. */
  float dropout_costs[2]; /* The cost of one dropout, indexed by whether only one revolution votes. */
  float stray_costs[2];   /* The cost of one stray pulse, indexed by whether only one revolution votes. */

  /* The remaining members describe the current pulse. */
  guint32 pulse;      /* Its index. */
  float precision;    /* The reciprocal of its timing deviation. */
  float real_cost;    /* The cost of taking it as a transition. */
  float stray_cost;   /* The cost of taking it as a stray pulse. */
  float dropout_cost; /* The cost of a transition before it that has no pulse. */
  float mark_cost;    /* The most that a missing clock before it may cost. */
} Search;

static guint32
add_node (Search *self, const Path *path, FxTransition transition)
{
  if (self->n_nodes == self->capacity)
    {
      self->capacity = 2 * self->capacity + 1;
      self->nodes = g_renew (Node, self->nodes, self->capacity);
      g_assert (self->nodes != NULL);
    }
  self->nodes[self->n_nodes] = (Node){
    .transition = transition,
    .phase = path->phase,
    .parent = path->node,
    .competitor = path->competitor,
    .margin = path->margin,
  };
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
      kept->competitor = loser.node;
    }
}

static void
add_path (Search *self, Path *path)
{
  Path *worst = self->next;

  path->key =
      (gint16) (((int) (path->ahead / path->period + 8.5F) * (FX_LONGEST_RUN + 1) + path->run) * 2 + path->phase);
  self->best_cost = MIN (self->best_cost, path->cost);
  for (Path *other = self->next; other < self->next + self->n_next; other++)
    if (other->key == path->key)
      {
        merge (other, path);
        return;
      }
  if (self->n_next < MAX_PATHS)
    {
      self->next[self->n_next++] = *path;
      return;
    }
  for (Path *other = self->next; other < self->next + self->n_next; other++)
    worst = other->cost > worst->cost ? other : worst;
  if (path->cost < worst->cost)
    *worst = *path;
}

static inline float
cost_run (const Search *self, const Path *path, guint run)
{
  const FxChannel *channel = self->channel;

  return MIN (channel->run_costs[path->phase][path->history][run - channel->min_run],
              channel->cell_cost * (float) run + self->mark_cost);
}

static inline float
cost_residual (const Search *self, float residual)
{
  float deviations = fabsf (residual) * self->precision;

  return deviations < TAIL ? deviations * deviations / 2 : TAIL * (deviations - TAIL / 2);
}

/* Gives @path moved on past its next transition, which is @node, and expecting another after @run. */
static inline Path
advance (const Search *self, const Path *path, guint32 node, guint run, float cost)
{
  return (Path){
    .cost = cost,
    .ahead = path->ahead + (float) run * path->period,
    .period = path->period,
    .asymmetry = -path->asymmetry,
    .shift = path->shift,
    .cell = path->cell + run,
    .run = run,
    .phase = self->channel->has_clocks ? (path->phase + run) % FX_N_PHASES : FX_PHASE_DATA,
    .history = fx_channel_push_history (self->channel, path->history, run),
    .key = 0,
    .node = node,
    .competitor = NO_NODE,
    .margin = MAX_MARGIN,
  };
}

static inline void
adapt (const Search *self, Path *path, float residual, float imbalance)
{
  float phase_gain = self->viterbi->phase_gain, gain = DISTORTION_GAIN * phase_gain * phase_gain;

  residual = CLAMP (residual, -0.5F, 0.5F);
  path->asymmetry -= gain * residual;
  path->shift += gain * (residual * imbalance - path->shift / 16);
  if (self->viterbi->positions != NULL)
    return;
  path->ahead += phase_gain * residual;
  path->period += phase_gain * phase_gain / 3 * residual / self->channel->mean_run;
  path->period = CLAMP (path->period, 1 - self->channel->tolerance, 1 + self->channel->tolerance);
}

/* Extends @path with the current pulse as its next transition. */
static void
accept_pulse (Search *self, const Path *path)
{
  const FxChannel *channel = self->channel;
  float late = -path->ahead / path->period - path->asymmetry;

  if (fabsf (late) > 1.6F)
    return;
  for (guint run = channel->min_run; run <= channel->max_run; run++)
    {
      float imbalance = (float) run - (float) path->run;
      float residual = late - channel->shifts[path->run][run] - path->shift * imbalance;
      float cost = path->cost + self->real_cost +
                   cost_residual (self, residual * channel->precision_scale[path->run][run]) -
                   channel->log_precision_scale[path->run][run] + cost_run (self, path, run);
      Path child;

      if (cost > self->best_cost + self->beam)
        continue;
      child = advance (
          self, path,
          add_node (self, path,
                    (FxTransition){ path->cell, self->pulse, residual * channel->precision_scale[path->run][run] }),
          run, cost);
      adapt (self, &child, residual, imbalance);
      add_path (self, &child);
    }
}

/* Extends @path with a dropout: its next transition has no pulse. Gives the number of new paths in @children. */
static guint
skip_transition (Search *self, const Path *path, Path *children)
{
  guint32 node = NO_NODE;
  guint count = 0;

  for (guint run = self->channel->min_run; run <= self->channel->max_run; run++)
    {
      float cost = path->cost + self->dropout_cost + cost_run (self, path, run);

      if (path->ahead + (float) run * path->period > 1 || cost + self->real_cost > self->best_cost + self->beam)
        continue;
      if (node == NO_NODE)
        node = add_node (self, path, (FxTransition){ path->cell, FX_NO_PULSE });
      children[count] = advance (self, path, node, run, cost);
      accept_pulse (self, &children[count++]);
    }
  return count;
}

static void
skip_transitions (Search *self, const Path *path)
{
  Path skipped[MAX_SKIPPED_PATHS];
  guint next = 0, count = skip_transition (self, path, skipped);

  for (guint depth = 1; depth < MAX_DROPOUTS_IN_A_ROW; depth++)
    for (guint end = count; next < end; next++)
      count += skip_transition (self, &skipped[next], skipped + count);
}

/* Extends @path with the current pulse as a stray. */
static void
skip_pulse (Search *self, const Path *path)
{
  Path same = *path;

  same.cost += self->stray_cost;
  if (same.cost < self->best_cost + self->beam && same.ahead > -MAX_DIVERGENCE)
    add_path (self, &same);
}

/* Extends @path with the pulse in its nearest cell, against the rules. That happens at a splice, after a no-flux area,
 * and in protections. */
static void
add_violation (Search *self, const Path *path)
{
  float late = fminf (-path->ahead / path->period, MAX_VIOLATION_CELLS);
  int cells = MAX ((int) floorf (late + 0.5F), 1 - path->run);
  Path fresh = *path;

  fresh.cell += cells;
  fresh.ahead += (float) cells * path->period;
  if (self->viterbi->positions == NULL && fabsf (fresh.ahead) > VIOLATION_PHASE)
    fresh.ahead = 0;
  for (fresh.phase = 0; fresh.phase < (self->channel->has_clocks ? FX_N_PHASES : 1); fresh.phase++)
    {
      FxTransition transition = {
        .cell = fresh.cell,
        .pulse = self->pulse,
        .residual = CLAMP (late - (float) cells, -0.5F, 0.5F),
        .is_violation = TRUE,
      };
      guint32 node = add_node (self, &fresh, transition);

      for (guint run = self->channel->min_run; run <= self->channel->max_run; run++)
        {
          Path child = advance (self, &fresh, node, run, path->cost + VIOLATION_COST + cost_run (self, &fresh, run));

          add_path (self, &child);
        }
    }
}

static void
set_pulse_costs (Search *self, guint32 index)
{
  const FxViterbi *viterbi = self->viterbi;
  const FxVotedPulse *pulse = &viterbi->consensus->pulses[index];
  float local = viterbi->variances != NULL ? viterbi->variances[index] : self->variance;
  float variance = CLAMP (local, MIN_VARIANCE, MAX_VARIANCE);
  gboolean is_defect = local > DEFECT_RATIO * MAX (self->channel->variance, MIN_VARIANCE);
  float dropout = self->dropout_costs[pulse->voters == 1], stray = self->stray_costs[pulse->voters == 1];
  float log_odds = (float) pulse->votes * stray - (float) (pulse->voters - pulse->votes) * dropout;

  if (pulse->votes < pulse->voters)
    variance += (float) (viterbi->consensus->jitter_variance / (viterbi->cell * viterbi->cell)) *
                (1 / (float) pulse->votes - 1 / (float) pulse->voters);
  self->dropout_cost = pulse->voters > 1 ? INFINITE_COST : dropout;
  if (pulse->votes == pulse->voters && pulse->voters > 1)
    log_odds = INFINITE_COST;
  if (is_defect)
    {
      log_odds = DEFECT_ERROR_COST * (2 * (float) pulse->votes / (float) pulse->voters - 1);
      self->dropout_cost = MIN (self->dropout_cost, DEFECT_ERROR_COST);
    }
  self->pulse = index;
  self->precision = 1 / sqrtf (variance);
  self->real_cost = logf (2 * (float) G_PI * variance) / 2 + CLAMP (-log_odds, 0, VIOLATION_COST);
  self->stray_cost = MAX (log_odds, 0);
  /* A missing clock changes no data and may belong to an address mark, so it is cheaper than a dropout. */
  self->mark_cost = self->dropout_cost - 1;
}

static float
measure_interval (const FxViterbi *viterbi, guint32 index)
{
  const FxVotedPulse *pulses = viterbi->consensus->pulses;

  if (viterbi->positions != NULL)
    return (float) (viterbi->positions[index] - viterbi->positions[index - 1]);
  return (float) ((pulses[index].time - pulses[index - 1].time) / viterbi->cell);
}

/* Keeps the paths within the beam, with the best first. */
static void
prune (Search *self)
{
  self->n_now = 0;
  for (const Path *path = self->next; path < self->next + self->n_next; path++)
    if (path->cost <= self->best_cost + self->beam)
      {
        Path *kept = &self->now[self->n_now++];

        if (path->cost == self->best_cost)
          {
            *kept = self->now[0];
            kept = self->now;
          }
        *kept = *path;
        kept->cost -= self->best_cost;
      }
  self->total += self->best_cost;
  self->n_next = 0;
  self->best_cost = INFINITE_COST / 2;
}

static void
step (Search *self, guint32 index)
{
  float interval = measure_interval (self->viterbi, index), residual;
  Path *end = self->now + self->n_now;

  fx_work_budget_charge (self->viterbi->consensus->budget, STEPS_PER_PATH * ((gint64) self->n_now + 1));
  set_pulse_costs (self, index);
  for (Path *path = self->now; path < end; path++)
    {
      /* With a known clock the distance is computed anew, so that rounding errors do not add up. */
      path->ahead = self->viterbi->positions != NULL ? (float) (path->cell - self->viterbi->positions[index])
                                                     : path->ahead - interval;
      accept_pulse (self, path);
    }
  if (self->best_cost > VIOLATION_THRESHOLD && self->stray_cost > 0)
    add_violation (self, self->now);
  for (const Path *path = self->now; path < end; path++)
    {
      skip_pulse (self, path);
      if (self->dropout_cost < INFINITE_COST)
        skip_transitions (self, path);
    }
  if (self->n_next == 0)
    add_violation (self, self->now);
  prune (self);
  residual = self->nodes[self->now->node].transition.residual;
  self->variance += (MIN (residual * residual, 0.25F) - self->variance) * VARIANCE_GAIN;
}

static float
cost_error (double rate)
{
  return (float) -log (CLAMP (rate, MIN_ERROR_RATE, 0.1));
}

static void
start_search (Search *self, const FxViterbi *viterbi)
{
  double first = viterbi->positions != NULL ? viterbi->positions[viterbi->pulses.start] : 0;
  Path path = { .period = 1, .cell = (guint32) MAX (first + 0.5, 0), .run = 1, .node = NO_NODE, .competitor = NO_NODE };

  *self = (Search){
    .viterbi = viterbi,
    .channel = viterbi->channel,
    .capacity = 4 * fx_range_length (viterbi->pulses) + 4,
  };
  self->nodes = g_new (Node, self->capacity);
  g_assert (self->nodes != NULL);
  self->beam = viterbi->positions != NULL ? BEAM : FIRST_BEAM;
  self->now = self->paths[0];
  self->next = self->paths[1];
  self->best_cost = INFINITE_COST / 2;
  self->variance = viterbi->channel->variance;
  self->dropout_costs[FALSE] = cost_error (viterbi->consensus->dropout_rate);
  self->stray_costs[FALSE] = cost_error (viterbi->consensus->stray_rate / viterbi->channel->mean_run);
  self->dropout_costs[TRUE] =
      viterbi->single_dropout_rate > 0 ? cost_error (viterbi->single_dropout_rate) : INFINITE_COST;
  self->stray_costs[TRUE] = viterbi->single_stray_rate > 0
                                ? cost_error (viterbi->single_stray_rate / viterbi->channel->mean_run)
                                : INFINITE_COST;
  set_pulse_costs (self, viterbi->pulses.start);
  add_violation (self, &path);
  prune (self);
  self->total = 0;
}

static FxClockLock
try_lock (const FxViterbi *viterbi)
{
  const FxVotedPulse *first = &viterbi->consensus->pulses[viterbi->pulses.start];
  double count = fx_range_length (viterbi->pulses) - 1, length = first[(guint) count].time - first->time + 1;
  Search search;
  FxClockLock lock;

  start_search (&search, viterbi);
  for (guint32 i = viterbi->pulses.start + 1; i < viterbi->pulses.end; i++)
    {
      step (&search, i);
      if (i == viterbi->pulses.start + LOCK_TRIAL_PULSES &&
          search.total > LOCK_TRIAL_PULSES * (log (length / count / viterbi->cell) + GIVE_UP_COST))
        {
          g_free (search.nodes);
          return (FxClockLock){ G_MAXDOUBLE, viterbi->cell };
        }
    }
  lock.cell = length / MAX (search.nodes[search.now->node].transition.cell, 1);
  /* The baseline is pulses spread evenly over a range as wide as the mean interval. */
  lock.cost = search.total / count + log (lock.cell * count / length);
  g_free (search.nodes);
  return lock;
}

FxClockLock
fx_viterbi_find_lock (const FxViterbi *self)
{
  FxViterbi trial = *self;
  FxClockLock best = { G_MAXDOUBLE, self->channel->cell };
  int steps = (int) (log (1.0 + self->channel->tolerance) / log (LOCK_STEP));

  trial.phase_gain = LOCK_PHASE_GAIN;
  for (int i = -steps; i <= steps && fx_range_length (self->pulses) > 1 && self->consensus->budget->left > 0; i++)
    {
      FxClockLock lock;

      trial.cell = self->channel->cell * pow (LOCK_STEP, i);
      lock = try_lock (&trial);
      if (lock.cost < best.cost && fabs (lock.cell / self->channel->cell - 1) < self->channel->tolerance)
        best = lock;
    }
  return best;
}

/* Searches for the clock rate again, because noise can pull it further off than the loop can correct. */
static void
regain_lock (Search *self, guint32 index, float fallback)
{
  FxViterbi ahead = *self->viterbi;
  FxClockLock lock;

  ahead.pulses = (FxRange){ index, MIN (index + LOCK_PULSES, ahead.pulses.end) };
  lock = fx_viterbi_find_lock (&ahead);
  for (guint i = 0; i < self->n_now; i++)
    self->now[i].period = lock.cost < LOCKED_COST ? (float) (lock.cell / ahead.cell) : fallback;
}

static void
add_flip (FxSoftDecision *decision, const Node *node, gboolean *changes_data)
{
  if (decision->n_flips < FX_MAX_FLIPS)
    decision->flips[decision->n_flips] = node->transition.cell;
  decision->n_flips++;
  *changes_data |= node->phase == FX_PHASE_DATA;
}

/* Walks back along the best path and its competitor until they meet, and records the cells in which they differ. */
static void
add_decision (const Search *self, const Node *node, GArray *decisions)
{
  FxSoftDecision decision = { node->margin, self->nodes[node->parent].transition.cell };
  guint32 own = node->parent, other = node->competitor;
  gboolean changes_data = FALSE;

  for (guint i = 0; i < MAX_DIVERGENCE && own != other && own != NO_NODE && other != NO_NODE; i++)
    {
      const Node *a = &self->nodes[own], *b = &self->nodes[other];

      if (a->transition.cell != b->transition.cell)
        add_flip (&decision, a->transition.cell > b->transition.cell ? a : b, &changes_data);
      own = a->transition.cell >= b->transition.cell ? a->parent : own;
      other = b->transition.cell >= a->transition.cell ? b->parent : other;
    }
  if (decision.n_flips > FX_MAX_FLIPS || own != other)
    decision.n_flips = 0;
  if (changes_data)
    g_array_append_val (decisions, decision);
}

static FxViterbiPath
trace_back (const Search *self)
{
  FxViterbiPath path = { g_array_new (FALSE, FALSE, sizeof (FxTransition)),
                         g_array_new (FALSE, FALSE, sizeof (FxSoftDecision)) };
  guint count = 0;

  for (guint32 at = self->now->node; at != NO_NODE; at = self->nodes[at].parent)
    count++;
  g_array_set_size (path.transitions, count);
  for (guint32 at = self->now->node; at != NO_NODE; at = self->nodes[at].parent)
    {
      g_array_index (path.transitions, FxTransition, --count) = self->nodes[at].transition;
      if (self->nodes[at].competitor != NO_NODE && self->viterbi->positions != NULL)
        add_decision (self, &self->nodes[at], path.decisions);
    }
  return path;
}

FxViterbiPath
fx_viterbi_decode (const FxViterbi *self)
{
  guint32 next_lock = 0;
  float steady_period = 1;
  Search search;
  FxViterbiPath path;

  start_search (&search, self);
  for (guint32 i = self->pulses.start + 1; i < self->pulses.end && self->consensus->budget->left > 0; i++)
    {
      if (search.variance < LOST_VARIANCE)
        steady_period += (search.now->period - steady_period) / LOCK_PULSES;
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
fx_viterbi_path_clear (FxViterbiPath *self)
{
  g_clear_pointer (&self->transitions, g_array_unref);
  g_clear_pointer (&self->decisions, g_array_unref);
}
