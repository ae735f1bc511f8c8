#include "model/decode/fx-decode.h"

#include "model/decode/fx-best-reading.h"
#include "model/decode/fx-fast-path.h"
#include "model/decode/fx-layout.h"
#include "model/decode/fx-lazy-revolution.h"
#include "model/decode/fx-rate.h"
#include "model/decode/fx-scan.h"
#include "model/decode/fx-stretches.h"
#include "model/decode/recovery/fx-recovery.h"
#include "model/interfaces/fx-registry.h"

#include <math.h>

#define SHORTEST_CELL (2.0 * FX_TURN / FX_MAX_CELLS)
#define LONGEST_CELL (FX_TURN / 64.0)
#define USUAL_CELL 2000.0
/* Two clocks this close read the same cells. */
#define SAME_RATE 0.02
#define MIN_CLEAR_FIT 0.3
#define NOISE_JITTER 0.2
#define NOISE_BAD_RUNS 0.05

typedef struct
{
  const FxTrack *track;
  FxWorkBudget *budget;
  FxFlux *first; /* The flux of the first revolution. */
  /* The flux of the revolution that follows, which may be the first again. NULL if the capture stops. */
  FxFlux *second;
  GArray *tried;            /* The cell angles that have been tried. */
  FxDecodedRevolution best; /* The first revolution, as the best clock so far decodes it. */
  guint best_score;         /* The number of checks that pass with that clock. */
} ClockSearch;

static FxPll
make_pll (const FxTrack *track, double cell)
{
  const FxReadOverrides *overrides = &track->overrides;

  return (FxPll){
    .cell = CLAMP (cell, SHORTEST_CELL, LONGEST_CELL),
    .phase_gain = overrides->phase_gain > 0 ? overrides->phase_gain : FX_PLL_PHASE_GAIN,
    .rate_gain = overrides->rate_gain > 0 ? overrides->rate_gain : FX_PLL_RATE_GAIN,
  };
}

static guint32
get_first_transition (const FxFlux *flux)
{
  return flux != NULL && flux->count > 0 ? flux->at[0] : FX_TURN;
}

FxPllResult
fx_track_run_pll (const FxTrack *self, guint revolution, const FxPll *pll)
{
  guint next = (revolution + 1) % self->revolutions->len;
  g_autoptr (FxFlux) flux = fx_revolution_dup_flux (fx_track_get_revolution (self, revolution));
  g_autoptr (FxFlux) following =
      next > 0 || !self->open_ended ? fx_revolution_dup_flux (fx_track_get_revolution (self, next)) : NULL;

  return fx_pll_run (pll, flux, get_first_transition (following));
}

static void
link_reading (FxDecodedRevolution *decoded, const FxDecodedRevolution *next)
{
  decoded->stream = (FxCellStream){ decoded->clock.cells, next != NULL ? &next->stream : NULL };
  decoded->next = next;
}

/* Counts the records that do not fail their check. Address marks alone do not count, because they also occur in
 * noise. */
static guint
score_reading (const FxDecodedRevolution *decoded)
{
  guint score = 0;

  for (guint i = 0; i < decoded->sectors->len; i++)
    {
      const FxSector *sector = g_ptr_array_index (decoded->sectors, i);

      score += (sector->states[FX_RECORD_ID] > FX_CHECK_BAD) + (sector->states[FX_RECORD_DATA] > FX_CHECK_BAD);
    }
  return score;
}

static gboolean
was_tried (ClockSearch *search, double cell)
{
  for (guint i = 0; i < search->tried->len; i++)
    if (fabs (g_array_index (search->tried, double, i) / cell - 1) < SAME_RATE)
      return TRUE;
  g_array_append_val (search->tried, cell);
  return FALSE;
}

/* Reads the first revolution as a circle of its own, and keeps the result if it is the best so far. */
static void
try_cell (ClockSearch *search, double cell)
{
  const FxTrack *track = search->track;
  FxDecodedRevolution decoded = { .pll = make_pll (track, cell) };
  guint score;

  if (was_tried (search, decoded.pll.cell))
    return;
  decoded.clock = fx_pll_run (&decoded.pll, search->first, get_first_transition (search->second));
  link_reading (&decoded, track->open_ended ? NULL : &decoded);
  fx_decoded_scan (&decoded, track, track->overrides.encoding, 0);
  score = score_reading (&decoded);
  if (search->best.sectors != NULL && score <= search->best_score)
    {
      fx_decoded_clear (&decoded);
      return;
    }
  fx_decoded_clear (&search->best);
  search->best = decoded;
  search->best_score = score;
}

/* Such tries are charged to the budget, because a small file can hold a great deal of noise, on which all are made. */
static void
try_unlikely_cell (ClockSearch *search, double cell)
{
  guint n_tried = search->tried->len;

  if (search->budget->left > 0 || search->best.sectors == NULL)
    try_cell (search, cell);
  fx_work_budget_charge (search->budget, (gint64) (search->tried->len - n_tried) * search->first->count);
}

static void
try_measured_rates (ClockSearch *search, const GArray *rates)
{
  /* Peak shift and speed variation distort the histogram, so nearby rates are tried too. */
  static const double factors[] = { 0.92, 1.09, 0.84, 1.19 };
  double centre;

  for (guint i = 0; i < rates->len; i++)
    {
      const FxRate *rate = &g_array_index (rates, FxRate, i);

      /* Once sectors are found, only a clock of twice the rate can find more: those of another density. */
      if (search->best_score > 0 && fabs (search->best.pll.cell / rate->cell - 2) >= 0.1)
        continue;
      if (rate->fit > MIN_CLEAR_FIT)
        try_cell (search, rate->cell);
      else
        try_unlikely_cell (search, rate->cell);
    }
  if (rates->len == 0 || (search->best_score > 0 && g_array_index (rates, FxRate, 0).fit > MIN_CLEAR_FIT))
    return;
  centre = search->best_score > 0 ? search->best.pll.cell : g_array_index (rates, FxRate, 0).cell;
  for (guint i = 0; i < G_N_ELEMENTS (factors); i++)
    try_unlikely_cell (search, centre * factors[i]);
}

/* Leaves the best clock in @search, and gives the encoding that the intervals suggest. */
static const FxEncoding *
find_clock (ClockSearch *search)
{
  const FxTrack *track = search->track;
  const FxEncoding *forced[] = { track->scheme != NULL ? track->scheme->encoding : track->overrides.encoding, NULL };
  const FxEncoding *const *encodings = forced[0] != NULL ? forced : fx_registry_get ()->encodings;
  g_autoptr (GArray) rates = fx_rate_measure (search->first, encodings);

  if (track->overrides.cell_ns > 0)
    try_cell (search, track->overrides.cell_ns * FX_TURN /
                          (double) fx_revolution_get_duration (fx_track_get_revolution (track, 0)));
  else
    {
      if (track->cell_hint > 0)
        try_cell (search, track->cell_hint);
      if (search->best_score == 0 && track->cell_hint > 0)
        fx_decoded_clear (&search->best);
      if (search->best_score == 0)
        g_array_set_size (search->tried, 0);
      try_measured_rates (search, rates);
    }
  if (search->best.sectors == NULL)
    try_cell (search, USUAL_CELL);
  return rates->len > 0 ? g_array_index (rates, FxRate, 0).encoding : encodings[0];
}

static void
link_all (FxLayout *self, const FxTrack *track)
{
  for (guint i = 0; i < self->n_revolutions; i++)
    {
      gboolean stops = track->open_ended && (i + 1 == self->n_revolutions);

      self->all_revolutions[i].pll = self->pll;
      self->all_revolutions[i].duration = fx_revolution_get_duration (fx_track_get_revolution (track, i));
      link_reading (&self->all_revolutions[i], stops ? NULL : &self->all_revolutions[(i + 1) % self->n_revolutions]);
    }
}

static void
scan_all (FxLayout *self, const FxTrack *track)
{
  link_all (self, track);
  for (guint i = 0; i < self->n_revolutions; i++)
    fx_decoded_scan (&self->all_revolutions[i], track, track->overrides.encoding, i);
}

static void
clear_readings (FxLayout *self)
{
  for (guint i = 0; i < self->n_revolutions; i++)
    fx_decoded_clear (&self->all_revolutions[i]);
}

static gboolean
is_evenly_clocked (const FxTrack *track)
{
  for (guint i = 0; i < track->revolutions->len; i++)
    {
      const FxCells *cells = fx_revolution_get_cells (fx_track_get_revolution (track, i));

      if (cells == NULL || cells->count == 0)
        return FALSE;
    }
  return track->overrides.cell_ns <= 0;
}

static void
read_own_cells (FxLayout *self, const FxTrack *track)
{
  clear_readings (self);
  for (guint i = 0; i < self->n_revolutions; i++)
    self->all_revolutions[i].clock.cells = fx_cells_ref (fx_revolution_get_cells (fx_track_get_revolution (track, i)));
  self->pll = make_pll (track, (double) FX_TURN / self->all_revolutions[0].clock.cells->count);
  scan_all (self, track);
}

static gboolean
has_sector_at_full_rate (const FxDecodedRevolution *decoded)
{
  for (guint i = 0; i < decoded->sectors->len; i++)
    if (((const FxSector *) g_ptr_array_index (decoded->sectors, i))->step == 1)
      return TRUE;
  return FALSE;
}

/* NULL where the recording stops. */
static FxFlux *
dup_following (const ClockSearch *search, guint revolution)
{
  const FxTrack *track = search->track;

  if (revolution + 1 < track->revolutions->len)
    return fx_revolution_dup_flux (fx_track_get_revolution (track, revolution + 1));
  return track->open_ended ? NULL : fx_flux_ref (search->first);
}

static void
read_flux (FxLayout *self, const FxTrack *track, ClockSearch *search)
{
  g_autoptr (FxFlux) flux = g_steal_pointer (&search->second);

  clear_readings (self);
  self->pll = search->best.pll;
  self->all_revolutions[0].clock = search->best.clock;
  search->best.clock = (FxPllResult){ 0 };
  for (guint i = 1; i < self->n_revolutions; i++)
    {
      FxFlux *next = dup_following (search, i);

      self->all_revolutions[i].clock = fx_pll_run (&self->pll, flux, get_first_transition (next));
      fx_flux_unref (flux);
      flux = next;
    }
  scan_all (self, track);
}

static gboolean
try_fast_path (FxLayout *self, const FxTrack *track, FxDecodedRevolution *first)
{
  link_reading (first, first);
  if (track->open_ended || track->zones->len > 0 || (track->repairs != NULL && track->repairs->len > 0) ||
      !fx_decoded_is_clean (first) || !fx_decoded_is_repeated (first, track))
    return FALSE;
  self->pll = first->pll;
  self->all_revolutions[0] = *first;
  *first = (FxDecodedRevolution){ 0 };
  link_all (self, track);
  fx_layout_use_first_revolution (self, track);
  return TRUE;
}

static void
read_with_clock (FxLayout *self, const FxTrack *track, ClockSearch *search, gboolean has_own_cells)
{
  if (!has_own_cells || search->best_score > 0 || track->overrides.encoding != NULL)
    read_flux (self, track, search);
  else if (fabs (search->best.pll.cell / self->pll.cell - 1) > SAME_RATE && track->scheme == NULL)
    self->encoding = NULL;
}

/* TRUE if the fast path took the sectors from the first revolution. Otherwise every revolution has been scanned. */
static gboolean
read_track (FxLayout *self, const FxTrack *track, FxWorkBudget *budget)
{
  gboolean has_own_cells = is_evenly_clocked (track), is_fast;
  ClockSearch search = { track, budget };

  if (has_own_cells)
    {
      read_own_cells (self, track);
      if (has_sector_at_full_rate (&self->all_revolutions[0]))
        return FALSE;
    }

  /* Cells that hold no sector may have been sampled at some other rate than their own. */
  search.first = fx_revolution_dup_flux (fx_track_get_revolution (track, 0));
  search.second = dup_following (&search, 0);
  search.tried = g_array_new (FALSE, FALSE, sizeof (double));
  self->encoding = find_clock (&search);
  is_fast = !has_own_cells && try_fast_path (self, track, &search.best);
  if (!is_fast)
    read_with_clock (self, track, &search, has_own_cells);
  fx_decoded_clear (&search.best);
  g_array_unref (search.tried);
  fx_flux_unref (search.first);
  g_clear_pointer (&search.second, fx_flux_unref);
  return is_fast;
}

/* A code that we do not know may have longer runs than any that we do. Its clock reads no sectors, but it gives steady
 * cells to show and to compare. */
static void
read_unknown_code (FxLayout *self, const FxTrack *track)
{
  ClockSearch search = { track };
  g_autoptr (FxFlux) first = NULL;
  double cell;

  if (self->sectors->len > 0 || self->all_revolutions[0].clock.anchors == NULL || track->scheme != NULL ||
      track->overrides.encoding != NULL || track->overrides.cell_ns > 0)
    return;
  search.first = first = fx_revolution_dup_flux (fx_track_get_revolution (track, 0));
  cell = fx_rate_measure_unknown (first, fx_registry_get ()->encodings);
  if (cell == 0 || fabs (cell / self->pll.cell - 1) < SAME_RATE)
    return;
  search.second = dup_following (&search, 0);
  search.best.pll = make_pll (track, cell);
  search.best.clock = fx_pll_run (&search.best.pll, first, get_first_transition (search.second));
  read_flux (self, track, &search);
  self->encoding = NULL;
  fx_layout_choose_best_readings (self, track);
}

static const FxEncoding *
choose_encoding (const FxLayout *self)
{
  const FxCellStream *stream = &fx_layout_get_best (self)->stream;
  const FxEncoding *best = self->encoding;
  guint fewest = G_MAXUINT;

  for (guint i = 0; i < self->sectors->len; i++)
    if (fx_layout_get_sector (self, i)->step == 1)
      return fx_layout_get_sector (self, i)->scheme->encoding;
  for (const FxEncoding *const *encoding = fx_registry_get ()->encodings; self->encoding == NULL && *encoding != NULL;
       encoding++)
    {
      guint bad_runs = fx_encoding_count_bad_runs (*encoding, stream, (FxRange){ 0, stream->cells->count });

      if (bad_runs < fewest)
        {
          fewest = bad_runs;
          best = *encoding;
        }
    }
  return best;
}

static gboolean
is_noise (const FxLayout *self)
{
  const FxDecodedRevolution *best = fx_layout_get_best (self);
  FxRange all = { 0, fx_decoded_count_cells (best) };

  return self->sectors->len == 0 && fx_layout_count_stretch_cells (self, FX_STRETCH_UNDECODED) == 0 &&
         (best->clock.jitter > NOISE_JITTER ||
          fx_encoding_count_bad_runs (self->encoding, &best->stream, all) > all.end * NOISE_BAD_RUNS);
}

/* The window sums these over the whole disk in every frame. */
static void
count_sectors (FxLayout *self)
{
  for (guint i = 0; i < self->sectors->len; i++)
    {
      const FxSector *sector = fx_layout_get_sector (self, i);

      self->states[fx_sector_get_state (sector)]++;
      self->bytes += sector->values.size;
      self->mixes_schemes = self->mixes_schemes || sector->scheme != fx_layout_get_sector (self, 0)->scheme;
    }
}

static FxLayout *
decode_track (const FxTrack *track)
{
  FxLayout *self = g_new0 (FxLayout, 1);
  FxWorkBudget budget = fx_work_budget_for_track (track);

  self->sectors = g_ptr_array_new ();
  self->n_revolutions = track->revolutions->len;
  self->stretches = g_array_new (FALSE, FALSE, sizeof (FxStretch));
  if (self->n_revolutions == 0)
    return self;
  self->all_revolutions = g_new0 (FxDecodedRevolution, self->n_revolutions);
  if (read_track (self, track, &budget))
    self->encoding = choose_encoding (self);
  else
    {
      fx_layout_choose_best_readings (self, track);
      fx_layout_recover (self, track, budget);
      read_unknown_code (self, track);
      self->encoding = choose_encoding (self);
      fx_layout_fill_gaps (self);
    }
  fx_layout_find_stretches (self, track);
  fx_layout_drop_redundant (self, track);
  self->is_noise = is_noise (self);
  count_sectors (self);
  return self;
}

static void
free_layout (gpointer data)
{
  FxLayout *self = data;

  clear_readings (self);
  g_free (self->all_revolutions);
  g_ptr_array_unref (self->sectors);
  g_array_unref (self->stretches);
  g_clear_pointer (&self->repairs, g_ptr_array_unref);
  g_free (self);
}

static FxTrackCache *
make_cache (const FxTrack *track)
{
  FxLayout *layout = decode_track (track);
  FxTrackCache *cache = g_new (FxTrackCache, 1);

  *cache = (FxTrackCache){
    .data = layout,
    .destroy = free_layout,
    .cell = layout->sectors->len > 0 ? layout->pll.cell : 0,
    .repairs = layout->repairs,
  };
  return cache;
}

static const FxTrack *
get_unformatted (void)
{
  static FxTrack *unformatted;

  if (g_once_init_enter (&unformatted))
    g_once_init_leave (&unformatted, fx_track_new ());
  return unformatted;
}

const FxLayout *
fx_track_get_layout (const FxTrack *self)
{
  /* The cache is not part of the track's value, so it may be set on a const track. */
  FxTrack *track = (FxTrack *) (self != NULL ? self : get_unformatted ());

  if (g_once_init_enter (&track->cache))
    g_once_init_leave (&track->cache, make_cache (track));
  return track->cache->data;
}

const FxLayout *
fx_track_peek_layout (const FxTrack *self)
{
  const FxTrackCache *cache;

  if (self == NULL)
    return fx_track_get_layout (NULL);
  cache = g_atomic_pointer_get (&self->cache);
  return cache != NULL ? cache->data : NULL;
}
