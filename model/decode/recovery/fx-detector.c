/* The cells and the channel are estimated by turns. The cells give a smoother clock, the peak shift and the noise, and
 * those give better cells. */
#include "model/decode/recovery/fx-detector.h"

#include <math.h>
#include <stdlib.h>

#define MIN_PULSES 256
#define TRAINING_PULSES 1536
#define REFINEMENTS 2
#define MARGINAL_COST 4.0F
/* With the clock known, this only sets how fast a path follows local distortion. */
#define REFINING_PHASE_GAIN 0.06F
#define INITIAL_ERROR_RATE 1e-3F
/* The empty cells before the first pulse, so that no cell gets a negative number. */
#define LEAD_CELLS 8
#define NOISE_WINDOW 32
/* The variances of two windows of the same noise differ by less than this factor. */
#define NOISY_WINDOW_RATIO 1.8F
/* With fewer samples than this, a pair of runs keeps mostly the average peak shift and noise. */
#define CONTEXT_PRIOR 24
#define MIN_SQUARE (0.03F * 0.03F)
/* Each sample's weight in its own fitted value, times the stiffness of the fit. */
#define LEVERAGE 0.354

static const double stiffnesses[] = { 128, 48, 18 };

typedef struct
{
  FxViterbi viterbi;
  FxChannel *channel;
  FxViterbiPath path;
  FxCurve *clock;
} Detector;

/* The lengths of the runs before and after a transition. */
typedef struct
{
  guint8 before;
  guint8 after;
} Context;

static const FxTransition *
get_transition (const FxViterbiPath *path, guint index)
{
  return &g_array_index (path->transitions, FxTransition, index);
}

/* Gives the cell and the time, without peak shift, of each transition that has a pulse and two valid runs. Its runs go
 * in @contexts. */
static GArray *
list_samples (const Detector *self, Context *contexts)
{
  GArray *samples = fx_points_new (self->path.transitions->len);

  for (guint i = 1; i + 1 < self->path.transitions->len; i++)
    {
      const FxTransition *own = get_transition (&self->path, i);
      Context context = { own->cell - own[-1].cell, own[1].cell - own->cell };

      if (own->pulse == FX_NO_PULSE || own->is_violation || own[1].is_violation)
        continue;
      contexts[samples->len] = context;
      fx_points_add (samples, own->cell,
                     self->viterbi.consensus->pulses[own->pulse].time -
                         self->channel->shifts[context.before][context.after] * self->viterbi.cell);
    }
  return samples;
}

static double
measure_residual (const FxCurve *clock, FxPoint sample, double cell, guint *knot)
{
  double residual = (sample.y - fx_curve_get_y (clock, sample.x, knot)) / cell;

  return CLAMP (residual, -0.5, 0.5);
}

/* Chooses the stiffness by generalised cross-validation, since a more flexible curve always fits more closely. */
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
        squares += pow (measure_residual (clock, g_array_index (samples, FxPoint, k), cell, &knot), 2);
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
  Moments contexts[FX_LONGEST_RUN + 1][FX_LONGEST_RUN + 1]; /* The moments for each run before and run after. */
  float slope;       /* The linear peak shift: how late a transition is for each cell by which its runs differ. */
  float mean_square; /* The mean square of all residuals. */
} Statistics;

static Statistics
collect_statistics (const Detector *self, const GArray *samples, const Context *contexts)
{
  Statistics statistics = { 0 };
  float weight = 1;
  guint knot = 0;

  for (guint i = 0; i < samples->len; i++)
    {
      Context at = contexts[i];
      Moments *own = &statistics.contexts[at.before][at.after];
      float imbalance = (float) (at.after - at.before);
      float residual =
          (float) measure_residual (self->clock, g_array_index (samples, FxPoint, i), self->viterbi.cell, &knot);
      float late = self->channel->shifts[at.before][at.after] + residual;

      *own = (Moments){ own->count + 1, own->sum + late, own->squares + late * late };
      statistics.slope += late * imbalance;
      statistics.mean_square += residual * residual;
      weight += imbalance * imbalance;
    }
  statistics.slope /= weight;
  statistics.mean_square = statistics.mean_square / (float) samples->len + MIN_SQUARE;
  return statistics;
}

/* Sets the peak shift and the noise for each pair of runs. Between long runs the signal is flat, so noise moves a pulse
 * further. */
static void
learn_contexts (FxChannel *channel, const Statistics *statistics)
{
  fx_channel_set_shift (channel, statistics->slope);
  for (guint before = channel->min_run; before <= channel->max_run; before++)
    for (guint after = channel->min_run; after <= channel->max_run; after++)
      {
        Moments own = statistics->contexts[before][after];
        float shift = (own.sum + CONTEXT_PRIOR * channel->shifts[before][after]) / (own.count + CONTEXT_PRIOR);
        float squares = MAX (own.squares - 2 * shift * own.sum + shift * shift * own.count, 0) + MIN_SQUARE * own.count;
        float precision_scale =
            sqrtf ((own.count + CONTEXT_PRIOR) / (squares / statistics->mean_square + CONTEXT_PRIOR));

        channel->shifts[before][after] = shift;
        channel->precision_scale[before][after] = precision_scale;
        channel->log_precision_scale[before][after] = logf (precision_scale);
      }
}

/* With only one revolution there are no votes, so the rates of dropouts and strays come from the decoded path. */
static void
learn_error_rates (Detector *self)
{
  const GArray *transitions = self->path.transitions;
  guint dropouts = 0;

  for (guint i = 0; i < transitions->len; i++)
    dropouts += get_transition (&self->path, i)->pulse == FX_NO_PULSE;
  self->viterbi.single_dropout_rate = ((float) dropouts + 0.1F) / (float) transitions->len;
  self->viterbi.single_stray_rate =
      ((float) (fx_range_length (self->viterbi.pulses) + dropouts - transitions->len) + 0.1F) /
      (float) transitions->len;
}

static gboolean
learn (Detector *self)
{
  g_autofree Context *contexts = g_new (Context, self->path.transitions->len + 1);
  g_autoptr (GArray) samples = list_samples (self, contexts);
  Statistics statistics;

  g_clear_pointer (&self->clock, g_array_unref);
  if (samples->len < MIN_PULSES / 2 ||
      !fx_work_budget_charge (self->viterbi.consensus->budget, 8 * (gint64) samples->len))
    return FALSE;
  self->clock = fit_clock (samples, self->viterbi.cell);
  if (self->clock == NULL)
    return FALSE;
  statistics = collect_statistics (self, samples, contexts);
  learn_contexts (self->channel, &statistics);
  learn_error_rates (self);
  return TRUE;
}

static double *
list_positions (const Detector *self)
{
  const FxConsensus *consensus = self->viterbi.consensus;
  g_autoptr (GArray) inverse = fx_curve_invert (self->clock);
  double *positions = g_new (double, consensus->count);
  guint knot = 0;
  double offset = LEAD_CELLS - floor (fx_curve_get_y (inverse, consensus->pulses[0].time, &knot));

  for (guint i = 0; i < consensus->count; i++)
    positions[i] = fmin (fx_curve_get_y (inverse, consensus->pulses[i].time, &knot) + offset, FX_MAX_CELLS);
  return positions;
}

static int
compare_floats (const void *a, const void *b)
{
  return (*(const float *) a > *(const float *) b) - (*(const float *) a < *(const float *) b);
}

/* Gives the mean square residual in each window of pulses. Their median becomes the channel's variance. */
static float *
measure_windows (Detector *self, guint count)
{
  float *windows = g_new0 (float, count);
  g_autofree float *others = g_new0 (float, count);

  for (guint i = 0; i < self->path.transitions->len; i++)
    {
      const FxTransition *own = get_transition (&self->path, i);

      if (own->pulse == FX_NO_PULSE)
        continue;
      windows[own->pulse / NOISE_WINDOW] += MIN (own->residual * own->residual, 0.25F);
      others[own->pulse / NOISE_WINDOW]++;
    }
  for (guint i = 0; i < count; i++)
    others[i] = windows[i] /= MAX (others[i], 1);
  qsort (others, count, sizeof *others, compare_floats);
  self->channel->variance = others[count / 2];
  return windows;
}

static float *
list_variances (Detector *self)
{
  guint n_pulses = self->viterbi.consensus->count, count = n_pulses / NOISE_WINDOW + 1;
  g_autofree float *windows = measure_windows (self, count);
  float *variances = g_new (float, n_pulses);

  for (guint i = 0; i < n_pulses; i++)
    {
      guint later = MIN ((i + NOISE_WINDOW / 2) / NOISE_WINDOW, count - 1);
      float local = (windows[later] + windows[later - (later > 0)]) / 2;

      variances[i] = local > NOISY_WINDOW_RATIO * self->channel->variance ? local : self->channel->variance;
    }
  return variances;
}

static gboolean
decode (Detector *self, const FxViterbi *viterbi)
{
  fx_viterbi_path_clear (&self->path);
  self->path = fx_viterbi_decode (viterbi);
  return learn (self);
}

static gboolean
refine (Detector *self)
{
  g_autofree double *positions = list_positions (self);
  g_autofree float *variances = list_variances (self);
  FxViterbi viterbi = self->viterbi;

  viterbi.phase_gain = REFINING_PHASE_GAIN;
  viterbi.positions = positions;
  viterbi.variances = variances;
  return decode (self, &viterbi);
}

/* Decodes a short part from the middle, to learn the peak shift before the whole is decoded. */
static void
train (Detector *self)
{
  FxRange all = self->viterbi.pulses;

  self->viterbi.pulses = (FxRange){ (all.end - TRAINING_PULSES) / 2, (all.end + TRAINING_PULSES) / 2 };
  decode (self, &self->viterbi);
  self->viterbi.pulses = all;
  self->viterbi.single_dropout_rate = self->viterbi.single_stray_rate = INITIAL_ERROR_RATE;
}

static gboolean
has_marginal_decisions (const FxViterbiPath *path)
{
  for (guint i = 0; i < path->decisions->len; i++)
    if (g_array_index (path->decisions, FxSoftDecision, i).margin < MARGINAL_COST)
      return TRUE;
  return FALSE;
}

static FxCells *
make_cells (const FxViterbiPath *path)
{
  guint32 count = MIN (get_transition (path, path->transitions->len - 1)->cell + 1, FX_MAX_CELLS);
  FxCells *cells = fx_cells_new (count);

  fx_cells_resize (cells, count);
  for (guint i = 0; i < path->transitions->len && get_transition (path, i)->cell < count; i++)
    fx_cells_set (cells, get_transition (path, i)->cell, TRUE);
  return cells;
}

FxDetectedCells *
fx_detected_cells_new (const FxConsensus *consensus, FxChannel *channel, float phase_gain)
{
  Detector detector = {
    .viterbi = { .channel = channel,
                 .consensus = consensus,
                 .pulses = { 0, consensus->count },
                 .phase_gain = phase_gain,
                 .single_dropout_rate = INITIAL_ERROR_RATE,
                 .single_stray_rate = INITIAL_ERROR_RATE,
                 .cell = channel->cell },
    .channel = channel,
  };
  FxDetectedCells *self;
  gboolean is_read;

  if (consensus->count < MIN_PULSES)
    return NULL;
  if (consensus->count > 2 * TRAINING_PULSES)
    train (&detector);
  is_read = decode (&detector, &detector.viterbi);
  for (guint i = 0; i < REFINEMENTS && is_read && (i == 0 || has_marginal_decisions (&detector.path)); i++)
    is_read = refine (&detector);
  if (!is_read)
    {
      fx_viterbi_path_clear (&detector.path);
      return NULL;
    }
  self = g_new (FxDetectedCells, 1);
  *self = (FxDetectedCells){ make_cells (&detector.path), detector.clock, detector.path };
  return self;
}

void
fx_detected_cells_free (FxDetectedCells *self)
{
  fx_cells_unref (self->cells);
  g_array_unref (self->clock);
  fx_viterbi_path_clear (&self->path);
  g_free (self);
}

static guint
search_transitions (const FxViterbiPath *path, guint32 cell)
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
fx_detected_cells_find_transitions (const FxDetectedCells *self, FxRange cells)
{
  return (FxRange){ search_transitions (&self->path, cells.start), search_transitions (&self->path, cells.end) };
}
