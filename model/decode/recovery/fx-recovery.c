#include "model/decode/recovery/fx-recovery.h"

#include "model/decode/fx-best-reading.h"
#include "model/decode/fx-decode.h"
#include "model/decode/fx-layout.h"
#include "model/decode/fx-scan.h"
#include "model/decode/recovery/fx-error-regions.h"
#include "model/decode/recovery/fx-probe.h"
#include "model/decode/recovery/fx-verify.h"

#include <math.h>

#define MAX_CHANNELS 3
/* If the recovered cell differs from the PLL's by more than this fraction, the PLL had the wrong rate. */
#define SAME_RATE 0.1

/* Each round uses another reference revolution and another phase gain. */
static const struct
{
  float phase_gain;
  gboolean has_full_tolerance; /* The clock may vary as far as the PLL's, whatever has been measured on the track. */
} rounds[] = { { 0.1F, FALSE }, { 0.25F, TRUE }, { 0.04F, FALSE } };

typedef struct
{
  FxLayout *layout;
  const FxTrack *track;
  const FxTimeline *timeline;
  const GPtrArray *wanted; /* After an edit, the only repairs that may be made again. Otherwise it is NULL. */
  GPtrArray *repairs;      /* The repairs that this job has made. */
} Job;

static void
rerun_pll (FxLayout *self, const FxTrack *track, double cell)
{
  self->pll.cell = cell;
  for (guint i = 0; i < self->n_revolutions; i++)
    {
      FxDecodedRevolution *decoded = &self->all_revolutions[i];

      fx_pll_result_clear (&decoded->clock);
      decoded->pll = self->pll;
      decoded->clock = fx_track_run_pll (track, i, &self->pll);
      decoded->stream.cells = decoded->clock.cells;
    }
}

static void
mark_sectors (const FxLayout *self, const FxRepair *repair)
{
  for (guint i = 0; i < repair->segments->len; i++)
    {
      const FxRepairSegment *segment = fx_repair_get_segment (repair, i);
      const GPtrArray *sectors = self->all_revolutions[segment->revolution].sectors;

      for (guint k = 0; k < sectors->len; k++)
        {
          FxSector *sector = g_ptr_array_index (sectors, k);

          if (fx_repair_segment_holds (segment, sector) && fx_sector_passes_checks (sector))
            sector->recovery = repair->method;
        }
    }
}

/* Applies @repairs to the cells of each revolution, and scans for sectors again. */
static void
apply_repairs (FxLayout *self, const FxTrack *track, const GPtrArray *repairs)
{
  if (repairs->len == 0)
    return;
  if (self->repairs == NULL)
    {
      double cell = ((const FxRepair *) g_ptr_array_index (repairs, 0))->cell;

      self->repairs = fx_repairs_new ();
      if (fabs (cell / self->pll.cell - 1) > SAME_RATE)
        rerun_pll (self, track, cell);
    }
  for (guint i = 0; i < repairs->len; i++)
    {
      const FxRepair *repair = g_ptr_array_index (repairs, i);

      for (guint k = 0; k < repair->segments->len; k++)
        fx_repair_apply (repair, fx_repair_get_segment (repair, k),
                         &self->all_revolutions[fx_repair_get_segment (repair, k)->revolution]);
      g_ptr_array_add (self->repairs, fx_repair_ref (repair));
    }
  for (guint i = 0; i < self->n_revolutions; i++)
    {
      g_clear_pointer (&self->all_revolutions[i].sectors, g_ptr_array_unref);
      g_clear_pointer (&self->all_revolutions[i].track_fields, fx_sector_free);
      fx_decoded_scan (&self->all_revolutions[i], track, track->overrides.encoding, i);
    }
  for (guint i = 0; i < self->repairs->len; i++)
    mark_sectors (self, g_ptr_array_index (self->repairs, i));
  g_ptr_array_set_size (self->sectors, 0);
  fx_layout_choose_best_readings (self, track);
}

static gboolean
is_wanted (const Job *job, const FxRepair *repair)
{
  for (guint i = 0; job->wanted != NULL && i < job->wanted->len; i++)
    {
      const FxRepair *old = g_ptr_array_index (job->wanted, i);

      if (old->scheme == repair->scheme && old->number == repair->number)
        return TRUE;
    }
  return job->wanted == NULL;
}

/* Adds the repairs for one error region to @found, and gives the number of sectors found in it. */
static guint
recover_region (const Job *job, FxTimeSpan angles, FxChannel channel, guint round, GPtrArray *found)
{
  guint count = job->timeline->n_revolutions;
  /* A region across the index needs the following revolution too, so the last cannot be its reference. */
  guint choices = MAX (count - (angles.end > FX_TURN), 1);
  guint reference = (MIN (job->layout->best_revolution, choices - 1) + round) % choices;
  double index_time = (double) reference * FX_TURN;
  g_autoptr (FxConsensus) consensus =
      fx_consensus_new (job->timeline, reference, (FxTimeSpan){ index_time + angles.start, index_time + angles.end });
  g_autoptr (FxDetectedCells) detected = fx_detected_cells_new (consensus, &channel, rounds[round].phase_gain);
  FxVerifier verifier = {
    .layout = job->layout,
    .track = job->track,
    .consensus = consensus,
    .channel = &channel,
    .detected = detected,
  };

  return detected != NULL ? fx_recovery_verify_sectors (&verifier, found) : 0;
}

static void
keep_votes (const FxLayout *layout, FxRepair *repair)
{
  const FxSector *sector = fx_layout_find_sector (layout, repair->number, 0);

  if (sector != NULL && sector->scheme == repair->scheme)
    repair->method.votes = fx_layout_count_votes (layout, sector, NULL);
}

/* Tries to recover every error region. TRUE if any sector was found, even one with bad data. */
static gboolean
run_round (const Job *job, const FxChannel *usual, guint round)
{
  FxChannel channel = *usual;
  g_autoptr (GArray) regions = fx_layout_list_error_regions (job->layout, job->track, round == 0);
  g_autoptr (GPtrArray) found = fx_repairs_new ();
  guint n_found = 0;

  if (regions == NULL)
    return FALSE;
  fx_channel_learn_priors (&channel, job->layout);
  if (rounds[round].has_full_tolerance)
    channel.tolerance = (float) FX_PLL_TOLERANCE;
  for (guint i = 0; i < regions->len && fx_work_budget_charge (job->timeline->budget, 1); i++)
    n_found += recover_region (job, g_array_index (regions, FxTimeSpan, i), channel, round, found);
  for (guint i = 0; i < found->len;)
    if (is_wanted (job, g_ptr_array_index (found, i)))
      {
        keep_votes (job->layout, g_ptr_array_index (found, i));
        fx_repair_trim (g_ptr_array_index (found, i), job->repairs, job->layout);
        g_ptr_array_add (job->repairs, fx_repair_ref (g_ptr_array_index (found, i++)));
      }
    else
      g_ptr_array_remove_index (found, i);
  apply_repairs (job->layout, job->track, found);
  return n_found > 0;
}

/* The first round tries channels until one reads a sector. The later rounds use only that channel. */
static void
run_rounds (const Job *job)
{
  g_autoptr (GArray) channels = fx_probe_channels (job->layout, job->track, job->timeline);
  const FxChannel *best = NULL;

  for (guint i = 0; i < MIN (channels->len, MAX_CHANNELS) && (i == 0 || !fx_layout_has_passing (job->layout)); i++)
    {
      gboolean shows_ids = run_round (job, &g_array_index (channels, FxChannel, i), 0);

      if (fx_layout_has_passing (job->layout) || (shows_ids && best == NULL))
        best = &g_array_index (channels, FxChannel, i);
    }
  for (guint round = 1; best != NULL && round < G_N_ELEMENTS (rounds); round++)
    run_round (job, best, round);
}

static void
search (FxLayout *self, const FxTrack *track, const GPtrArray *wanted, FxWorkBudget budget)
{
  g_autoptr (GArray) regions = budget.left > 0 ? fx_layout_list_error_regions (self, track, TRUE) : NULL;
  g_autoptr (FxTimeline) timeline = regions != NULL ? fx_timeline_new (track, &budget) : NULL;
  g_autoptr (GPtrArray) repairs = timeline != NULL ? fx_repairs_new () : NULL;
  Job job = { .layout = self, .track = track, .timeline = timeline, .wanted = wanted, .repairs = repairs };

  if (timeline == NULL)
    return;
  run_rounds (&job);
  fx_repairs_hash_flux (repairs, track);
}

/* An edited track gains no new repairs, because one could undo the edit. Repairs whose flux is unchanged are kept, and
 * those whose flux has moved are searched for again. */
static void
reuse_repairs (FxLayout *self, const FxTrack *track, FxWorkBudget budget)
{
  g_autoptr (GPtrArray) intact = fx_repairs_list_intact (track->repairs, track);

  apply_repairs (self, track, intact);
  if (intact->len < track->repairs->len)
    search (self, track, track->repairs, budget);
}

static gboolean
is_captured (const FxTrack *track)
{
  for (guint i = 0; i < track->revolutions->len; i++)
    if (fx_revolution_get_cells (fx_track_get_revolution (track, i)) != NULL)
      return FALSE;
  return TRUE;
}

void
fx_layout_recover (FxLayout *self, const FxTrack *track, FxWorkBudget budget)
{
  if (!fx_overrides_allow_recovery (&track->overrides) || !is_captured (track))
    return;
  if (track->repairs == NULL || track->cell_hint <= 0)
    search (self, track, NULL, budget);
  else if (track->repairs->len > 0)
    reuse_repairs (self, track, budget);
  fx_layout_reject_false_passes (self, track);
}
