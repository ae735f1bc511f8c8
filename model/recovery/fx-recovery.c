#include "model/recovery/fx-recovery.h"

#include "model/fx-layout-private.h"
#include "model/recovery/fx-hearing.h"
#include "model/recovery/fx-probe.h"
#include "model/recovery/fx-suspects.h"

#include <math.h>

#define MOST_CHANNELS 3
/* Beyond this, the plain readings were made with the wrong clock. */
#define SAME_RATE 0.1

/* Each round takes another revolution for its reference, and a clock of another temper. */
static const struct
{
  float agility;
  gboolean roams; /* It may stray as far as a PLL can, whatever the track has shown so far. */
} rounds[] = { { 0.1F, FALSE }, { 0.25F, TRUE }, { 0.04F, FALSE } };

typedef struct
{
  FxLayout *layout;
  const FxTrack *track;
  const FxTimeline *timeline;
  const GPtrArray *wanted; /* After an edit, the repairs that may be made anew. Else NULL. */
  GPtrArray *repairs;      /* Those made here. */
} Job;

static void
read_again (FxLayout *self, const FxTrack *track, double cell)
{
  self->pll.cell = cell;
  for (guint i = 0; i < self->n_readings; i++)
    {
      FxReading *reading = &self->all_readings[i];

      fx_pll_result_clear (&reading->clock);
      reading->pll = self->pll;
      reading->clock = fx_track_run_pll (track, i, &self->pll);
      reading->stream.cells = reading->clock.cells;
    }
}

static void
mark_sectors (const FxLayout *self, const FxRepair *repair)
{
  for (guint i = 0; i < repair->inlays->len; i++)
    {
      const FxInlay *inlay = fx_repair_get_inlay (repair, i);
      const GPtrArray *sectors = self->all_readings[inlay->revolution].sectors;

      for (guint k = 0; k < sectors->len; k++)
        {
          FxSector *sector = g_ptr_array_index (sectors, k);

          if (fx_inlay_holds (inlay, sector) && fx_sector_passes (sector))
            sector->recovery = repair->how;
        }
    }
}

/* Lays @repairs into the readings, and finds the sectors anew. */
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
        read_again (self, track, cell);
    }
  for (guint i = 0; i < repairs->len; i++)
    {
      const FxRepair *repair = g_ptr_array_index (repairs, i);

      for (guint k = 0; k < repair->inlays->len; k++)
        fx_repair_lay (repair, fx_repair_get_inlay (repair, k),
                       &self->all_readings[fx_repair_get_inlay (repair, k)->revolution]);
      g_ptr_array_add (self->repairs, fx_repair_ref (repair));
    }
  for (guint i = 0; i < self->n_readings; i++)
    {
      g_clear_pointer (&self->all_readings[i].sectors, g_ptr_array_unref);
      g_clear_pointer (&self->all_readings[i].loose, fx_sector_free);
      fx_reading_scan (&self->all_readings[i], track, track->overrides.encoding, i);
    }
  for (guint i = 0; i < self->repairs->len; i++)
    mark_sectors (self, g_ptr_array_index (self->repairs, i));
  g_ptr_array_set_size (self->sectors, 0);
  fx_layout_merge (self, track);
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

/* Adds to @found, and gives the number of sectors that show. */
static guint
recover_spell (const Job *job, FxSpell angles, FxChannel channel, guint round, GPtrArray *found)
{
  guint count = job->timeline->n_revolutions;
  /* What lies across an index is whole only between two revolutions. */
  guint choices = MAX (count - (angles.end > FX_TURN), 1);
  guint reference = (MIN (job->layout->best_revolution, choices - 1) + round) % choices;
  double index = (double) reference * FX_TURN;
  g_autoptr (FxConsensus) consensus =
      fx_consensus_new (job->timeline, reference, (FxSpell){ index + angles.start, index + angles.end });
  g_autoptr (FxTranscript) transcript = fx_transcript_new (consensus, &channel, rounds[round].agility);
  FxHearing hearing = { job->layout, job->track, consensus, &channel, transcript };

  return transcript != NULL ? fx_hearing_hold (&hearing, found) : 0;
}

/* Says whether any sector showed, sound or not. */
static gboolean
run_round (const Job *job, const FxChannel *usual, guint round)
{
  FxChannel channel = *usual;
  g_autoptr (GArray) spells = fx_layout_list_suspect_spells (job->layout, job->track, round == 0);
  g_autoptr (GPtrArray) found = fx_repairs_new ();
  guint n_seen = 0;

  if (spells == NULL)
    return FALSE;
  fx_channel_learn_habits (&channel, job->layout);
  if (rounds[round].roams)
    channel.tolerance = (float) FX_PLL_TOLERANCE;
  for (guint i = 0; i < spells->len && fx_effort_spend (job->timeline->effort, 1); i++)
    n_seen += recover_spell (job, g_array_index (spells, FxSpell, i), channel, round, found);
  for (guint i = 0; i < found->len;)
    if (is_wanted (job, g_ptr_array_index (found, i)))
      {
        fx_repair_make_room (g_ptr_array_index (found, i), job->repairs, job->layout);
        g_ptr_array_add (job->repairs, fx_repair_ref (g_ptr_array_index (found, i++)));
      }
    else
      g_ptr_array_remove_index (found, i);
  apply_repairs (job->layout, job->track, found);
  return n_seen > 0;
}

/* The first round tries channels until one reads a sector, and the others keep to the best. */
static void
run_rounds (const Job *job)
{
  g_autoptr (GArray) channels = fx_probe_channels (job->layout, job->track, job->timeline);
  const FxChannel *best = NULL;

  for (guint i = 0; i < MIN (channels->len, MOST_CHANNELS) && (i == 0 || !fx_layout_has_passing (job->layout)); i++)
    {
      gboolean shows_ids = run_round (job, &g_array_index (channels, FxChannel, i), 0);

      if (fx_layout_has_passing (job->layout) || (shows_ids && best == NULL))
        best = &g_array_index (channels, FxChannel, i);
    }
  for (guint round = 1; best != NULL && round < G_N_ELEMENTS (rounds); round++)
    run_round (job, best, round);
}

static void
search (FxLayout *self, const FxTrack *track, const GPtrArray *wanted, FxEffort effort)
{
  g_autoptr (GArray) spells = effort.left > 0 ? fx_layout_list_suspect_spells (self, track, TRUE) : NULL;
  g_autoptr (FxTimeline) timeline = spells != NULL ? fx_timeline_new (track, &effort) : NULL;
  g_autoptr (GPtrArray) repairs = timeline != NULL ? fx_repairs_new () : NULL;
  Job job = { self, track, timeline, wanted, repairs };

  if (timeline == NULL)
    return;
  run_rounds (&job);
  fx_repairs_seal (repairs, track);
}

/* An edit recovers nothing new, so nothing that it does is undone. It keeps the repairs whose flux it left alone,
 * and looks again for those that it moved. */
static void
inherit (FxLayout *self, const FxTrack *track, FxEffort effort)
{
  g_autoptr (GPtrArray) intact = fx_repairs_list_intact (track->repairs, track);

  apply_repairs (self, track, intact);
  if (intact->len < track->repairs->len)
    search (self, track, track->repairs, effort);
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
fx_layout_recover (FxLayout *self, const FxTrack *track, FxEffort effort)
{
  if (!fx_overrides_allow_recovery (&track->overrides) || !is_captured (track))
    return;
  if (track->repairs == NULL || track->cell_hint <= 0)
    search (self, track, NULL, effort);
  else if (track->repairs->len > 0)
    inherit (self, track, effort);
  fx_layout_distrust_luck (self, track);
}
