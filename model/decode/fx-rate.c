#include "model/decode/fx-rate.h"

#include <math.h>
#include <stdlib.h>

#define N_SAMPLES 127
#define N_BINS 192
#define BINS_PER_MEDIAN 48.0
#define SEARCH_STEP 1.012
#define MAX_INTERVALS 16384
#define BETTER_FIT 0.02
#define LEAST_UNKNOWN_FIT 0.4

typedef struct
{
  guint n_bins;            /* The number of bins that are not empty. They are packed to the front. */
  float intervals[N_BINS]; /* The mean interval in each bin. */
  float shares[N_BINS];    /* The fraction of all intervals in each bin. */
  double median;
} Histogram;

double
fx_rate_estimate_median (const FxFlux *flux)
{
  guint32 samples[N_SAMPLES];

  for (guint i = 0; i < N_SAMPLES; i++)
    {
      guint32 at = (guint64) i * (flux->count - 1) / N_SAMPLES;

      samples[i] = flux->at[at + 1] - flux->at[at];
    }
  qsort (samples, N_SAMPLES, sizeof *samples, fx_order_angles);
  return MAX (samples[N_SAMPLES / 2], 1);
}

static void
fill_histogram (Histogram *histogram, const FxFlux *flux)
{
  guint32 counts[N_BINS] = { 0 };
  guint64 sums[N_BINS] = { 0 };
  /* A prime stride cannot keep step with the pattern of a filler byte. */
  guint stride = flux->count > MAX_INTERVALS ? 7 : 1;
  guint total = 0;
  float scale;

  histogram->median = fx_rate_estimate_median (flux);
  scale = BINS_PER_MEDIAN / histogram->median;
  for (guint32 i = 1; i < flux->count; i += stride, total++)
    {
      guint32 interval = flux->at[i] - flux->at[i - 1];
      guint bin = (guint) MIN ((float) interval * scale, N_BINS - 1);

      counts[bin]++;
      sums[bin] += interval;
    }
  histogram->n_bins = 0;
  for (guint bin = 0; bin < N_BINS; bin++)
    if (counts[bin] > 0)
      {
        histogram->intervals[histogram->n_bins] = (float) sums[bin] / (float) counts[bin];
        histogram->shares[histogram->n_bins++] = (float) counts[bin] / (float) total;
      }
}

/* Scores @cell, and gives the cell that the allowed intervals then suggest. */
static FxRate
try_cell (const Histogram *histogram, const FxEncoding *encoding, double cell)
{
  float frequency = 1 / cell;
  float fit = 0, length = 0, cells = 0;

  for (guint bin = 0; bin < histogram->n_bins; bin++)
    {
      float exact = histogram->intervals[bin] * frequency;
      guint run = (guint) (exact + 0.5F);
      float residual = exact - (float) run;

      if (run < encoding->min_run || run > encoding->max_run)
        {
          fit -= histogram->shares[bin];
          continue;
        }
      /* Evenly distributed residuals, as in noise, score 0 on average. */
      fit += histogram->shares[bin] * (1 - 12 * residual * residual);
      length += histogram->shares[bin] * histogram->intervals[bin];
      cells += histogram->shares[bin] * (float) run;
    }
  return (FxRate){ encoding, cells > 0 ? length / cells : cell, fit };
}

static FxRate
find_best_cell (const Histogram *histogram, const FxEncoding *encoding)
{
  double longest = histogram->median / (encoding->min_run - 0.25);
  double cell = histogram->median / (encoding->max_run + 0.25);
  FxRate best = { encoding, cell, -G_MAXDOUBLE };

  while (cell < longest)
    {
      FxRate rate = try_cell (histogram, encoding, cell);

      /* On a tie, as with a single peak in the histogram, the longer cell wins. */
      if (rate.fit > best.fit - 1e-3)
        best = rate;
      cell *= SEARCH_STEP;
    }
  best.fit = try_cell (histogram, encoding, best.cell).fit;
  return best;
}

static int
compare_fits (gconstpointer a, gconstpointer b)
{
  double difference = round (((const FxRate *) b)->fit * 1000) - round (((const FxRate *) a)->fit * 1000);

  return (difference > 0) - (difference < 0);
}

GArray *
fx_rate_measure (const FxFlux *flux, const FxEncoding *const *encodings)
{
  GArray *rates = g_array_new (FALSE, FALSE, sizeof (FxRate));
  Histogram histogram;

  if (flux->count < 2)
    return rates;
  fill_histogram (&histogram, flux);
  for (; *encodings != NULL; encodings++)
    {
      FxRate rate = find_best_cell (&histogram, *encodings);

      g_array_append_val (rates, rate);
    }
  g_array_sort (rates, compare_fits);
  return rates;
}

double
fx_rate_measure_unknown (const FxFlux *flux, const FxEncoding *const *known)
{
  static const FxEncoding any_code = { .min_run = 2, .max_run = 8 };
  Histogram histogram;
  FxRate rate;

  if (flux->count < 2)
    return 0;
  fill_histogram (&histogram, flux);
  rate = find_best_cell (&histogram, &any_code);
  /* A shorter cell magnifies jitter, so it fits better only if it is the right one. */
  for (; *known != NULL; known++)
    if (rate.fit < MAX (find_best_cell (&histogram, *known).fit + BETTER_FIT, LEAST_UNKNOWN_FIT))
      return 0;
  return rate.cell;
}
