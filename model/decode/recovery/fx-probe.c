#include "model/decode/recovery/fx-probe.h"

#include "model/decode/recovery/fx-error-regions.h"
#include "model/decode/recovery/fx-viterbi.h"
#include "model/interfaces/fx-registry.h"

#define N_WINDOWS 3
#define WINDOW_PULSES 512
#define LOCK_PULSES 64
#define TOLERANCE_FACTOR 1.5
#define MIN_TOLERANCE 0.04
/* The cost for each pulse, relative to random pulses, below which a channel counts as locked. */
#define LOCKED_COST (-0.1)
#define FIRMLY_LOCKED_COST (-0.4)
/* The detector cannot lock on a peak shift this large unless it starts from it, so that is tried too. */
#define HEAVY_SHIFT 0.2F

typedef struct
{
  FxChannel channel;
  double cost;
} Candidate;

/* The shortest and longest cell angles that have been measured. */
typedef struct
{
  double shortest;
  double longest;
} CellRange;

static void
widen (CellRange *self, double cell)
{
  *self = (CellRange){ MIN (self->shortest, cell), MAX (self->longest, cell) };
}

/* A clock with a wide tolerance can lock on a wrong rate, so it gets little more than the measured range. */
static void
set_cell_range (FxChannel *channel, CellRange range)
{
  channel->cell = (range.shortest + range.longest) / 2;
  channel->tolerance =
      (float) MIN (TOLERANCE_FACTOR * (range.longest / channel->cell - 1) + MIN_TOLERANCE, FX_PLL_TOLERANCE);
}

static GPtrArray *
list_windows (const FxTimeline *timeline)
{
  GPtrArray *windows = g_ptr_array_new_with_free_func ((GDestroyNotify) fx_consensus_free);
  FxRange turn = fx_timeline_get_pulses (timeline, (FxTimeSpan){ 0, FX_TURN });

  for (guint i = 0; i < N_WINDOWS && fx_range_length (turn) > 2 * N_WINDOWS * WINDOW_PULSES; i++)
    {
      const double *first = timeline->times + turn.start + fx_range_length (turn) / (2 * N_WINDOWS) * (2 * i + 1);
      FxConsensus *window = fx_consensus_new (timeline, 0, (FxTimeSpan){ first[-WINDOW_PULSES], first[0] });

      if (window->count > 2 * LOCK_PULSES)
        g_ptr_array_add (windows, window);
      else
        fx_consensus_free (window);
    }
  return windows;
}

static FxClockLock
lock_on (const FxConsensus *window, const FxChannel *channel)
{
  FxViterbi viterbi = { channel, window, { window->count / 2, window->count / 2 + LOCK_PULSES } };

  return fx_viterbi_find_lock (&viterbi);
}

static Candidate
try_encoding (const GPtrArray *windows, const FxEncoding *encoding, double mean_interval, float shift)
{
  Candidate self = { fx_channel_make (encoding, 1) };
  CellRange range = { G_MAXDOUBLE, 0 };

  self.channel.cell = mean_interval / self.channel.mean_run;
  fx_channel_set_shift (&self.channel, shift);
  for (guint i = 0; i < windows->len; i++)
    {
      FxClockLock lock = lock_on (g_ptr_array_index (windows, i), &self.channel);

      if (lock.cost >= 0)
        continue;
      self.cost += lock.cost / windows->len;
      widen (&range, lock.cell);
    }
  if (self.cost < 0)
    set_cell_range (&self.channel, range);
  return self;
}

static gboolean
is_worth_trying (const FxScheme *scheme, const FxTrack *track, const GArray *tried)
{
  FxChannel channel;

  if ((track->scheme != NULL ? scheme != track->scheme : scheme->no_autodetect) ||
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
      (double) FX_TURN / (fx_range_length (fx_timeline_get_pulses (timeline, (FxTimeSpan){ 0, FX_TURN })) + 1);

  for (const FxScheme *const *scheme = fx_registry_get ()->schemes; *scheme != NULL; scheme++)
    if (is_worth_trying (*scheme, track, tried))
      {
        Candidate candidate = try_encoding (windows, (*scheme)->encoding, mean_interval, 0);

        if (candidate.cost > FIRMLY_LOCKED_COST)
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
channel_from_sectors (const FxLayout *layout, FxChannel *channel)
{
  const FxEncoding *encoding = NULL;
  CellRange range = { G_MAXDOUBLE, 0 };

  for (guint revolution = 0; revolution < layout->n_revolutions; revolution++)
    for (guint i = 0; i < layout->all_revolutions[revolution].sectors->len; i++)
      {
        const FxSector *sector = g_ptr_array_index (layout->all_revolutions[revolution].sectors, i);

        if (sector->step > 1 || (sector->states[FX_RECORD_ID] != FX_CHECK_OK && !fx_sector_passes_checks (sector)))
          continue;
        encoding = encoding != NULL && !fx_sector_passes_checks (sector) ? encoding : sector->scheme->encoding;
        widen (&range, (double) fx_range_length (sector->angles) / MAX (fx_range_length (sector->cells), 1));
      }
  if (encoding == NULL || range.shortest < 1)
    return FALSE;
  *channel = fx_channel_make (encoding, 1);
  set_cell_range (channel, range);
  return TRUE;
}

GArray *
fx_probe_channels (const FxLayout *layout, const FxTrack *track, const FxTimeline *timeline)
{
  GArray *channels = g_array_new (FALSE, FALSE, sizeof (FxChannel));
  FxChannel known;

  if (channel_from_sectors (layout, &known))
    g_array_append_val (channels, known);
  /* Good IDs are not enough, because the data may be in another encoding, as on an RX02. */
  if (!fx_layout_has_passing (layout))
    try_encodings (track, timeline, channels);
  return channels;
}
