/* Cells and channel are estimated by turns: the cells give a smoother clock, the peak shift and the noise, and those
 * give better cells. */
#include "model/recovery/fx-transcript.h"

#include <math.h>
#include <stdlib.h>

#define FEWEST_EVENTS 256
#define TRAINING_EVENTS 1536
#define REFINEMENTS 2
#define CLOSE_MARGIN 4.0F
/* With the clock known, this only sets how fast a path follows local distortion. */
#define REFINING_AGILITY 0.06F
#define FIRST_FLAW_RATE 1e-3F
/* Room before the first event, so that no cell gets a negative number. */
#define LEAD_CELLS 8
#define NOISE_WINDOW 32
/* Windows of the same noise differ by less than this in variance. */
#define NOISIER 1.8F
/* A pair of runs that is rarer than this is taken to be mostly like the others. */
#define CONTEXT_PRIOR 24
#define LEAST_SQUARE (0.03F * 0.03F)
/* Each sample's weight in its own fitted value, times the stiffness of the fit. */
#define LEVERAGE 0.354

static const double stiffnesses[] = { 128, 48, 18 };

typedef struct
{
  FxTrellis trellis;
  FxChannel *channel;
  FxPath path;
  FxCurve *clock;
} Scribe;

/* A transition that has a pulse, between two runs that keep the rules. */
typedef struct
{
  guint8 before;
  guint8 after;
} Context;

static const FxTransition *
get_transition (const FxPath *path, guint index)
{
  return &g_array_index (path->transitions, FxTransition, index);
}

/* Gives each usable transition's cell and time, and its runs in @contexts. */
static GArray *
list_samples (const Scribe *self, Context *contexts)
{
  GArray *samples = fx_points_new (self->path.transitions->len);

  for (guint i = 1; i + 1 < self->path.transitions->len; i++)
    {
      const FxTransition *own = get_transition (&self->path, i);
      Context context = { own->cell - own[-1].cell, own[1].cell - own->cell };

      if (own->event == FX_NO_EVENT || own->is_break || own[1].is_break)
        continue;
      contexts[samples->len] = context;
      fx_points_add (samples, own->cell,
                     self->trellis.consensus->events[own->event].time -
                         self->channel->shifts[context.before][context.after] * self->trellis.cell);
    }
  return samples;
}

static double
measure_miss (const FxCurve *clock, FxPoint sample, double cell, guint *knot)
{
  double miss = (sample.y - fx_curve_get_y (clock, sample.x, knot)) / cell;

  return CLAMP (miss, -0.5, 0.5);
}

/* A limp clock always fits better, so it pays for its freedom: this is generalised cross-validation. */
static FxCurve *
fit_clock (const GArray *samples, double cell)
{
  double least = G_MAXDOUBLE;
  FxCurve *best = NULL;

  for (guint i = 0; i < G_N_ELEMENTS (stiffnesses); i++)
    {
      g_autoptr (GArray) clock = fx_curve_fit (samples, stiffnesses[i]);
      double squares = 0;
      guint knot = 0;

      for (guint k = 0; clock != NULL && k < samples->len; k++)
        squares += pow (measure_miss (clock, g_array_index (samples, FxPoint, k), cell, &knot), 2);
      squares /= pow (1 - LEVERAGE / stiffnesses[i], 2);
      if (clock == NULL || squares >= least)
        break;
      least = squares;
      g_clear_pointer (&best, g_array_unref);
      best = g_steal_pointer (&clock);
    }
  return best;
}

/* Sums over the transitions of one context. */
typedef struct
{
  float count;
  float sum;
  float squares;
} Moments;

typedef struct
{
  Moments contexts[FX_LONGEST_RUN + 1][FX_LONGEST_RUN + 1];
  float slope;       /* Of lateness over the difference of the two runs. */
  float mean_square; /* Of all misses. */
} Census;

static Census
take_census (const Scribe *self, const GArray *samples, const Context *contexts)
{
  Census census = { 0 };
  float weight = 1;
  guint knot = 0;

  for (guint i = 0; i < samples->len; i++)
    {
      Context at = contexts[i];
      Moments *own = &census.contexts[at.before][at.after];
      float imbalance = (float) (at.after - at.before);
      float miss = (float) measure_miss (self->clock, g_array_index (samples, FxPoint, i), self->trellis.cell, &knot);
      float late = self->channel->shifts[at.before][at.after] + miss;

      *own = (Moments){ own->count + 1, own->sum + late, own->squares + late * late };
      census.slope += late * imbalance;
      census.mean_square += miss * miss;
      weight += imbalance * imbalance;
    }
  census.slope /= weight;
  census.mean_square = census.mean_square / (float) samples->len + LEAST_SQUARE;
  return census;
}

/* Between long runs the signal is flat, so noise moves a pulse further. */
static void
learn_contexts (FxChannel *channel, const Census *census)
{
  fx_channel_set_shift (channel, census->slope);
  for (guint before = channel->min_run; before <= channel->max_run; before++)
    for (guint after = channel->min_run; after <= channel->max_run; after++)
      {
        Moments own = census->contexts[before][after];
        float shift = (own.sum + CONTEXT_PRIOR * channel->shifts[before][after]) / (own.count + CONTEXT_PRIOR);
        float squares =
            MAX (own.squares - 2 * shift * own.sum + shift * shift * own.count, 0) + LEAST_SQUARE * own.count;
        float sharpness = sqrtf ((own.count + CONTEXT_PRIOR) / (squares / census->mean_square + CONTEXT_PRIOR));

        channel->shifts[before][after] = shift;
        channel->sharpness[before][after] = sharpness;
        channel->log_sharpness[before][after] = logf (sharpness);
      }
}

/* Where only one revolution passes, the rules alone show what is missing and what is astray. */
static void
learn_flaws (Scribe *self)
{
  const GArray *transitions = self->path.transitions;
  guint dropouts = 0;

  for (guint i = 0; i < transitions->len; i++)
    dropouts += get_transition (&self->path, i)->event == FX_NO_EVENT;
  self->trellis.lone_dropout_rate = ((float) dropouts + 0.1F) / (float) transitions->len;
  self->trellis.lone_stray_rate =
      ((float) (fx_range_length (self->trellis.events) + dropouts - transitions->len) + 0.1F) /
      (float) transitions->len;
}

static gboolean
learn (Scribe *self)
{
  g_autofree Context *contexts = g_new (Context, self->path.transitions->len + 1);
  g_autoptr (GArray) samples = list_samples (self, contexts);
  Census census;

  g_clear_pointer (&self->clock, g_array_unref);
  if (samples->len < FEWEST_EVENTS / 2 || !fx_effort_spend (self->trellis.consensus->effort, 8 * (gint64) samples->len))
    return FALSE;
  self->clock = fit_clock (samples, self->trellis.cell);
  if (self->clock == NULL)
    return FALSE;
  census = take_census (self, samples, contexts);
  learn_contexts (self->channel, &census);
  learn_flaws (self);
  return TRUE;
}

static double *
list_positions (const Scribe *self)
{
  const FxConsensus *consensus = self->trellis.consensus;
  g_autoptr (GArray) inverse = fx_curve_invert (self->clock);
  double *positions = g_new (double, consensus->count);
  guint knot = 0;
  double offset = LEAD_CELLS - floor (fx_curve_get_y (inverse, consensus->events[0].time, &knot));

  for (guint i = 0; i < consensus->count; i++)
    positions[i] = fmin (fx_curve_get_y (inverse, consensus->events[i].time, &knot) + offset, FX_MAX_CELLS);
  return positions;
}

static int
compare_floats (const void *a, const void *b)
{
  return (*(const float *) a > *(const float *) b) - (*(const float *) a < *(const float *) b);
}

/* The mean square miss in each window of events. Their median becomes the channel's variance. */
static float *
measure_windows (Scribe *self, guint count)
{
  float *windows = g_new0 (float, count);
  g_autofree float *others = g_new0 (float, count);

  for (guint i = 0; i < self->path.transitions->len; i++)
    {
      const FxTransition *own = get_transition (&self->path, i);

      if (own->event == FX_NO_EVENT)
        continue;
      windows[own->event / NOISE_WINDOW] += MIN (own->miss * own->miss, 0.25F);
      others[own->event / NOISE_WINDOW]++;
    }
  for (guint i = 0; i < count; i++)
    others[i] = windows[i] /= MAX (others[i], 1);
  qsort (others, count, sizeof *others, compare_floats);
  self->channel->variance = others[count / 2];
  return windows;
}

static float *
list_variances (Scribe *self)
{
  guint n_events = self->trellis.consensus->count, count = n_events / NOISE_WINDOW + 1;
  g_autofree float *windows = measure_windows (self, count);
  float *variances = g_new (float, n_events);

  for (guint i = 0; i < n_events; i++)
    {
      guint later = MIN ((i + NOISE_WINDOW / 2) / NOISE_WINDOW, count - 1);
      float local = (windows[later] + windows[later - (later > 0)]) / 2;

      variances[i] = local > NOISIER * self->channel->variance ? local : self->channel->variance;
    }
  return variances;
}

static gboolean
decode (Scribe *self, const FxTrellis *trellis)
{
  fx_path_clear (&self->path);
  self->path = fx_trellis_decode (trellis);
  return learn (self);
}

static gboolean
refine (Scribe *self)
{
  g_autofree double *positions = list_positions (self);
  g_autofree float *variances = list_variances (self);
  FxTrellis trellis = self->trellis;

  trellis.agility = REFINING_AGILITY;
  trellis.positions = positions;
  trellis.variances = variances;
  return decode (self, &trellis);
}

/* A short stretch from the middle teaches the peak shift before the whole is read. */
static void
train (Scribe *self)
{
  FxRange all = self->trellis.events;

  self->trellis.events = (FxRange){ (all.end - TRAINING_EVENTS) / 2, (all.end + TRAINING_EVENTS) / 2 };
  decode (self, &self->trellis);
  self->trellis.events = all;
  self->trellis.lone_dropout_rate = self->trellis.lone_stray_rate = FIRST_FLAW_RATE;
}

static gboolean
has_close_calls (const FxPath *path)
{
  for (guint i = 0; i < path->doubts->len; i++)
    if (g_array_index (path->doubts, FxDoubt, i).margin < CLOSE_MARGIN)
      return TRUE;
  return FALSE;
}

static FxCells *
lay_cells (const FxPath *path)
{
  guint32 count = MIN (get_transition (path, path->transitions->len - 1)->cell + 1, FX_MAX_CELLS);
  FxCells *cells = fx_cells_new (count);

  fx_cells_resize (cells, count);
  for (guint i = 0; i < path->transitions->len && get_transition (path, i)->cell < count; i++)
    fx_cells_set (cells, get_transition (path, i)->cell, TRUE);
  return cells;
}

FxTranscript *
fx_transcript_new (const FxConsensus *consensus, FxChannel *channel, float agility)
{
  Scribe scribe = {
    { channel, consensus, { 0, consensus->count }, agility, FIRST_FLAW_RATE, FIRST_FLAW_RATE, channel->cell }, channel
  };
  FxTranscript *self;
  gboolean is_read;

  if (consensus->count < FEWEST_EVENTS)
    return NULL;
  if (consensus->count > 2 * TRAINING_EVENTS)
    train (&scribe);
  is_read = decode (&scribe, &scribe.trellis);
  for (guint i = 0; i < REFINEMENTS && is_read && (i == 0 || has_close_calls (&scribe.path)); i++)
    is_read = refine (&scribe);
  if (!is_read)
    {
      fx_path_clear (&scribe.path);
      return NULL;
    }
  self = g_new (FxTranscript, 1);
  *self = (FxTranscript){ lay_cells (&scribe.path), scribe.clock, scribe.path };
  return self;
}

void
fx_transcript_free (FxTranscript *self)
{
  fx_cells_unref (self->cells);
  g_array_unref (self->clock);
  fx_path_clear (&self->path);
  g_free (self);
}

static guint
search_transitions (const FxPath *path, guint32 cell)
{
  guint low = 0, high = path->transitions->len;

  while (low < high)
    {
      guint middle = low + (high - low) / 2;

      if (get_transition (path, middle)->cell < cell)
        low = middle + 1;
      else
        high = middle;
    }
  return low;
}

FxRange
fx_transcript_find_transitions (const FxTranscript *self, FxRange cells)
{
  return (FxRange){ search_transitions (&self->path, cells.start), search_transitions (&self->path, cells.end) };
}
