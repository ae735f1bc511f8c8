#include "model/decode/recovery/fx-timeline.h"

#include <stdlib.h>

#define MIN_PULSES 1024
#define MAX_PULSES (1U << 22)
#define N_SAMPLES 255
#define SHORT_SAMPLE (N_SAMPLES / 5)
#define LEAD_IN (FX_TURN / 8)

static void
append (FxTimeline *self, const FxFlux *flux, guint32 from, int revolution)
{
  for (guint32 i = fx_flux_search (flux, from); i < flux->count; i++)
    self->times[self->count++] = (double) revolution * FX_TURN + flux->at[i];
}

static double
measure_spacing (const FxTimeline *self)
{
  double samples[N_SAMPLES];

  for (guint i = 0; i < N_SAMPLES; i++)
    {
      guint at = (guint64) i * (self->count - 1) / N_SAMPLES;

      samples[i] = self->times[at + 1] - self->times[at];
    }
  qsort (samples, N_SAMPLES, sizeof *samples, fx_order_doubles);
  return MAX (samples[SHORT_SAMPLE], 1);
}

FxTimeline *
fx_timeline_new (const FxTrack *track, FxWorkBudget *budget)
{
  g_autoptr (GPtrArray) turns = g_ptr_array_new_with_free_func ((GDestroyNotify) fx_flux_unref);
  const FxFlux *first, *last;
  gsize total = 0;
  FxTimeline *self;

  while (turns->len < MIN (track->revolutions->len, FX_MAX_ALIGNED_REVOLUTIONS) && total < MAX_PULSES / 2)
    {
      FxFlux *flux = fx_revolution_dup_flux (fx_track_get_revolution (track, turns->len));

      g_ptr_array_add (turns, flux);
      total += flux->count;
    }
  if (total < MIN_PULSES || total > MAX_PULSES || !fx_work_budget_charge (budget, (gint64) total))
    return NULL;
  first = g_ptr_array_index (turns, 0);
  last = g_ptr_array_index (turns, turns->len - 1);
  self = g_new (FxTimeline, 1);
  *self = (FxTimeline){
    .times = g_new0 (double, total + first->count + last->count),
    .count = 0,
    .n_revolutions = turns->len,
    .budget = budget,
  };

  if (!track->open_ended && turns->len == track->revolutions->len)
    append (self, last, FX_TURN - LEAD_IN, -1);
  for (guint i = 0; i < turns->len; i++)
    append (self, g_ptr_array_index (turns, i), 0, (int) i);
  if (!track->open_ended && turns->len == track->revolutions->len)
    append (self, first, 0, (int) turns->len);
  self->spacing = measure_spacing (self);
  return self;
}

void
fx_timeline_free (FxTimeline *self)
{
  g_free (self->times);
  g_free (self);
}

guint
fx_timeline_search (const FxTimeline *self, double time)
{
  guint low = 0, high = self->count;

  while (low < high)
    {
      guint middle = low + (high - low) / 2;

      if (self->times[middle] < time)
        low = middle + 1;
      else
        high = middle;
    }
  return low;
}
