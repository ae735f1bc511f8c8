#include "model/recovery/fx-probe.h"

#include "model/fx-registry.h"
#include "model/recovery/fx-suspects.h"
#include "model/recovery/fx-trellis.h"

#define N_WINDOWS 3
#define WINDOW_PULSES 512
#define LOCK_EVENTS 64
#define SEEN_SWING 1.5
#define UNSEEN_SWING 0.04
/* For each event: how much better than chance a channel must explain the pulses. */
#define LOCKED_COST (-0.1)
#define FIRM_COST (-0.4)
/* A clock cannot find a peak shift this large by itself. */
#define HEAVY_SHIFT 0.2F

typedef struct
{
  FxChannel channel;
  double cost;
} Candidate;

/* The cells that have been seen. */
typedef struct
{
  double shortest;
  double longest;
} Spread;

static void
widen (Spread *self, double cell)
{
  *self = (Spread){ MIN (self->shortest, cell), MAX (self->longest, cell) };
}

/* A clock that may roam can settle on a wrong rate, so it gets little more room than the track has shown. */
static void
set_spread (FxChannel *channel, Spread spread)
{
  channel->cell = (spread.shortest + spread.longest) / 2;
  channel->tolerance = (float) MIN (SEEN_SWING * (spread.longest / channel->cell - 1) + UNSEEN_SWING, FX_PLL_TOLERANCE);
}

static GPtrArray *
list_windows (const FxTimeline *timeline)
{
  GPtrArray *windows = g_ptr_array_new_with_free_func ((GDestroyNotify) fx_consensus_free);
  FxRange turn = fx_timeline_get_pulses (timeline, (FxSpell){ 0, FX_TURN });

  for (guint i = 0; i < N_WINDOWS && fx_range_length (turn) > 2 * N_WINDOWS * WINDOW_PULSES; i++)
    {
      const double *first = timeline->times + turn.start + fx_range_length (turn) / (2 * N_WINDOWS) * (2 * i + 1);
      FxConsensus *window = fx_consensus_new (timeline, 0, (FxSpell){ first[-WINDOW_PULSES], first[0] });

      if (window->count > 2 * LOCK_EVENTS)
        g_ptr_array_add (windows, window);
      else
        fx_consensus_free (window);
    }
  return windows;
}

static FxLock
lock_on (const FxConsensus *window, const FxChannel *channel)
{
  FxTrellis trellis = { channel, window, { window->count / 2, window->count / 2 + LOCK_EVENTS } };

  return fx_trellis_find_lock (&trellis);
}

static Candidate
try_encoding (const GPtrArray *windows, const FxEncoding *encoding, double mean_interval, float shift)
{
  Candidate self = { fx_channel_make (encoding, 1) };
  Spread spread = { G_MAXDOUBLE, 0 };

  self.channel.cell = mean_interval / self.channel.mean_run;
  fx_channel_set_shift (&self.channel, shift);
  for (guint i = 0; i < windows->len; i++)
    {
      FxLock lock = lock_on (g_ptr_array_index (windows, i), &self.channel);

      if (lock.cost >= 0)
        continue;
      self.cost += lock.cost / windows->len;
      widen (&spread, lock.cell);
    }
  if (self.cost < 0)
    set_spread (&self.channel, spread);
  return self;
}

static gboolean
is_worth_trying (const FxScheme *scheme, const FxTrack *track, const GArray *tried)
{
  FxChannel channel;

  if ((track->scheme != NULL ? scheme != track->scheme : scheme->needs_request) ||
      (track->overrides.encoding != NULL && scheme->encoding != track->overrides.encoding))
    return FALSE;
  channel = fx_channel_make (scheme->encoding, 1);
  for (guint i = 0; i < tried->len; i++)
    if (fx_channel_has_same_rules (&g_array_index (tried, Candidate, i).channel, &channel))
      return FALSE;
  return TRUE;
}

static int
compare_costs (gconstpointer a, gconstpointer b)
{
  double first = ((const Candidate *) a)->cost, second = ((const Candidate *) b)->cost;

  return (first > second) - (first < second);
}

static void
try_encodings (const FxTrack *track, const FxTimeline *timeline, GArray *channels)
{
  g_autoptr (GPtrArray) windows = list_windows (timeline);
  g_autoptr (GArray) tried = g_array_new (FALSE, FALSE, sizeof (Candidate));
  double mean_interval =
      (double) FX_TURN / (fx_range_length (fx_timeline_get_pulses (timeline, (FxSpell){ 0, FX_TURN })) + 1);

  for (const FxScheme *const *scheme = fx_registry_get ()->schemes; *scheme != NULL; scheme++)
    if (is_worth_trying (*scheme, track, tried))
      {
        Candidate candidate = try_encoding (windows, (*scheme)->encoding, mean_interval, 0);

        if (candidate.cost > FIRM_COST)
          {
            Candidate shifted = try_encoding (windows, (*scheme)->encoding, mean_interval, HEAVY_SHIFT);

            candidate = shifted.cost < candidate.cost ? shifted : candidate;
          }
        g_array_append_val (tried, candidate);
      }
  g_array_sort (tried, compare_costs);
  for (guint i = 0; i < tried->len && g_array_index (tried, Candidate, i).cost < LOCKED_COST; i++)
    g_array_append_val (channels, g_array_index (tried, Candidate, i).channel);
}

static gboolean
follow_sectors (const FxLayout *layout, FxChannel *channel)
{
  const FxEncoding *encoding = NULL;
  Spread spread = { G_MAXDOUBLE, 0 };

  for (guint revolution = 0; revolution < layout->n_readings; revolution++)
    for (guint i = 0; i < layout->all_readings[revolution].sectors->len; i++)
      {
        const FxSector *sector = g_ptr_array_index (layout->all_readings[revolution].sectors, i);

        if (sector->step > 1 || (sector->states[FX_RECORD_ID] != FX_CHECK_OK && !fx_sector_passes (sector)))
          continue;
        encoding = encoding != NULL && !fx_sector_passes (sector) ? encoding : sector->scheme->encoding;
        widen (&spread, (double) fx_range_length (sector->angles) / MAX (fx_range_length (sector->cells), 1));
      }
  if (encoding == NULL || spread.shortest < 1)
    return FALSE;
  *channel = fx_channel_make (encoding, 1);
  set_spread (channel, spread);
  return TRUE;
}

GArray *
fx_probe_channels (const FxLayout *layout, const FxTrack *track, const FxTimeline *timeline)
{
  GArray *channels = g_array_new (FALSE, FALSE, sizeof (FxChannel));
  FxChannel known;

  if (follow_sectors (layout, &known))
    g_array_append_val (channels, known);
  /* IDs alone do not tell: the data may be in another code. */
  if (!fx_layout_has_passing (layout))
    try_encodings (track, timeline, channels);
  return channels;
}
