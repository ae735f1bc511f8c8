#include "model/compare/fx-merge-build.h"

#include "model/compare/fx-merge-surplus.h"
#include "model/compare/fx-merge.h"
#include "model/decode/fx-decode.h"
#include "model/edit/fx-edit-layout.h"
#include "model/edit/fx-edit-track.h"
#include "model/query/fx-match.h"
#include "model/query/fx-missing.h"
#include "model/surface/fx-incomplete.h"

typedef struct
{
  const FxMerge *merge;
  FxCylHead place;
  GArray *choices;
  const GPtrArray *missing;         /* The missing sectors of each dump. */
  GPtrArray *wanted;                /* The chosen reading of each sector. */
  FxTrack *track;                   /* The best merged track so far. */
  guint base;                       /* The dump that this track started from. */
  gboolean has_taken;               /* The track has a recording that the first dump lacks. */
  FxSurplus left_out[FX_MAX_DUMPS]; /* What each dump has and the track lacks. */
} Job;

static const FxTrack *
get_track (const Job *job, guint dump)
{
  return fx_disk_get_track (g_ptr_array_index (job->merge->dumps, dump), job->place);
}

static FxMergeChoice *
get_choice (const Job *job, guint index)
{
  return &g_array_index (job->choices, FxMergeChoice, index);
}

static GArray *
match_track (const Job *job, const FxTrack *track)
{
  return fx_match_sectors (job->wanted, fx_track_get_layout (track)->sectors, FX_SAME_SECTOR);
}

/* Filler passes its check, but is never as good as a reading that is not filler. */
static gboolean
is_as_good (const FxMergeChoice *choice, const FxSector *sector, const FxSector *wanted)
{
  if (fx_merge_choice_is_filler (choice, wanted))
    return sector != NULL;
  return fx_sector_can_replace (sector, wanted) &&
         (wanted->values.data == NULL || !fx_merge_choice_is_filler (choice, sector));
}

static gboolean
has_chosen (const Job *job, const GArray *matches, guint index)
{
  return is_as_good (get_choice (job, index), g_array_index (matches, FxMatch, index).second,
                     g_array_index (matches, FxMatch, index).first);
}

/* How many more of the chosen readings @after has. It is -1 if it has harmed a sector of @before. */
static int
count_gains (const Job *job, const FxTrack *before, const FxTrack *after)
{
  g_autoptr (GArray) old = match_track (job, before);
  g_autoptr (GArray) now = match_track (job, after);
  int gains = 0;

  for (guint i = 0; i < job->choices->len; i++)
    {
      const FxSector *present = g_array_index (old, FxMatch, i).second;

      if (has_chosen (job, now, i))
        gains += !has_chosen (job, old, i);
      else if (present != NULL && !is_as_good (get_choice (job, i), g_array_index (now, FxMatch, i).second, present))
        return -1;
    }
  return gains;
}

/* Puts @edited in the place of *@track, and gives its sector @index. NULL if the edit failed. */
static const FxSector *
advance (FxTrack **track, FxTrack *edited, guint index)
{
  const FxLayout *layout = fx_track_get_layout (edited);

  g_clear_pointer (track, fx_track_unref);
  *track = edited;
  return index < layout->sectors->len ? fx_layout_get_sector (layout, index) : NULL;
}

/* Writes over the sector where it lies, which keeps the timing of the track. */
static FxTrack *
overwrite (const FxMergeChoice *choice, const FxTrack *start, const FxSector *sector, const FxSector *wanted)
{
  const FxCheckPolicy recompute = { FX_CHECK_RECOMPUTE };
  const FxCheckPolicy as_read = { FX_CHECK_SET, wanted->values.checks[FX_RECORD_DATA] };
  FxCheckPolicy check = wanted->states[FX_RECORD_DATA] == FX_CHECK_BAD ? as_read : recompute;
  FxTrack *track = fx_track_ref (start);
  FxOverflow overflow = { FX_OVERFLOW_SHRINK_GAPS };

  if (sector->states[FX_RECORD_ID] == FX_CHECK_BAD)
    sector = advance (&track, fx_edit_set_id (track, sector, wanted->values.id, recompute, NULL), sector->index);
  if (sector != NULL && wanted->values.size > 0 && !is_as_good (choice, sector, wanted))
    sector = advance (
        &track, fx_edit_replace_data (track, sector, wanted->values.data, wanted->values.size, check, &overflow, NULL),
        sector->index);
  if (sector != NULL && sector->values.mark != wanted->values.mark)
    advance (&track, fx_edit_set_mark (track, sector, wanted->values.mark, check, NULL), 0);
  return track;
}

/* After the nearest sector that goes before it in the dump that it comes from. */
static guint
find_position (const Job *job, const GArray *matches, const FxMergeChoice *choice)
{
  guint position = 0, nearest = 0;

  for (guint i = 0; i < job->choices->len; i++)
    {
      const FxSector *neighbour = get_choice (job, i)->readings[choice->chosen];
      const FxSector *present = g_array_index (matches, FxMatch, i).second;

      if (neighbour != NULL && present != NULL && neighbour->index >= nearest &&
          neighbour->index < choice->readings[choice->chosen]->index)
        {
          nearest = neighbour->index;
          position = present->index + 1;
        }
    }
  return position;
}

/* Writes the sector afresh, in the place of @present if there is one. */
static FxTrack *
insert (const FxTrack *start, const FxSector *present, guint position, const FxSector *wanted)
{
  g_autoptr (FxTrack) track = present != NULL ? fx_edit_delete_sector (start, present, NULL) : fx_track_ref (start);
  FxOverflow overflow = { FX_OVERFLOW_SHRINK_GAPS };

  return fx_edit_insert_sector (track, present != NULL ? present->index : position, wanted->scheme, &wanted->values,
                                &overflow, NULL);
}

static void
merge_sector (const Job *job, FxTrack **track, guint index)
{
  g_autoptr (GArray) matches = match_track (job, *track);
  FxMatch match = g_array_index (matches, FxMatch, index);

  /* A bad ID that only another dump shows is more likely noise than a sector. */
  if (has_chosen (job, matches, index) || match.first->states[FX_RECORD_ID] == FX_CHECK_BAD)
    return;
  for (int reinsert = match.second == NULL; reinsert <= TRUE; reinsert++)
    {
      g_autoptr (FxTrack) merged =
          reinsert ? insert (*track, match.second, find_position (job, matches, get_choice (job, index)), match.first)
                   : overwrite (get_choice (job, index), *track, match.second, match.first);

      if (merged != NULL && count_gains (job, *track, merged) > 0)
        {
          advance (track, g_steal_pointer (&merged), 0);
          return;
        }
    }
}

/* How many sectors the dump lacks, or cannot be given by writing over its own. */
static guint
count_lacking (const Job *job, guint dump)
{
  guint count = 0;

  for (guint i = 0; i < job->choices->len; i++)
    {
      const FxSector *own = get_choice (job, i)->readings[dump];
      const FxSector *wanted = g_ptr_array_index (job->wanted, i);

      count += own == NULL ? wanted->states[FX_RECORD_ID] != FX_CHECK_BAD : wanted->weak != NULL && own->weak == NULL;
    }
  return count;
}

/* The track of @dump with the chosen sectors written into it, or NULL if it cannot go on the merged disk. */
static FxTrack *
mend_track (const Job *job, guint dump)
{
  const FxTrack *start = get_track (job, dump);
  FxTrack *track =
      dump == 0 ? fx_track_ref (start) : fx_edit_paste (g_ptr_array_index (job->merge->dumps, 0), start, NULL);

  for (guint i = 0; track != NULL && i < job->choices->len; i++)
    merge_sector (job, &track, i);
  return track;
}

static void
set_base (Job *job, guint dump, const FxTrack *track)
{
  g_clear_pointer (&job->track, fx_track_unref);
  job->track = fx_track_ref (track);
  job->base = dump;
}

static void
try_base (Job *job, guint dump)
{
  g_autoptr (FxTrack) track =
      fx_track_get_layout (get_track (job, dump))->sectors->len > 0 ? mend_track (job, dump) : NULL;

  if (track != NULL && count_gains (job, job->track, track) > 0)
    set_base (job, dump, track);
}

static gboolean
is_complete (const Job *job)
{
  g_autoptr (GArray) matches = match_track (job, job->track);

  for (guint i = 0; i < job->choices->len; i++)
    if (!has_chosen (job, matches, i) &&
        g_array_index (matches, FxMatch, i).first->states[FX_RECORD_ID] != FX_CHECK_BAD)
      return FALSE;
  return TRUE;
}

static FxSurplus
find_surplus (const Job *job, guint dump, const FxTrack *track)
{
  return fx_merge_find_surplus (g_ptr_array_index (job->merge->dumps, dump), g_ptr_array_index (job->missing, dump),
                                job->place, track);
}

/* A recording that no scheme reads cannot be copied on its own, so the whole track comes from the dump that has it,
 * provided that this costs no sector and no other recording. */
static void
take_recordings (Job *job)
{
  for (guint dump = 0; dump < job->merge->dumps->len; dump++)
    {
      gboolean is_wanted = dump != job->base && find_surplus (job, dump, job->track) == FX_SURPLUS_RECORDING;
      g_autoptr (FxTrack) track = is_wanted ? mend_track (job, dump) : NULL;

      if (track != NULL && count_gains (job, job->track, track) >= 0 &&
          find_surplus (job, job->base, track) != FX_SURPLUS_RECORDING &&
          find_surplus (job, dump, track) != FX_SURPLUS_RECORDING)
        set_base (job, dump, track);
    }
}

static void
record_stretches (Job *job)
{
  for (guint dump = 0; dump < job->merge->dumps->len; dump++)
    if (get_track (job, dump) != job->track)
      job->left_out[dump] = find_surplus (job, dump, job->track);
  job->has_taken = job->base > 0 && job->left_out[job->base] != FX_SURPLUS_RECORDING &&
                   find_surplus (job, job->base, get_track (job, 0)) == FX_SURPLUS_RECORDING;
}

static void
list_stretches (FxMerge *self, const Job *job)
{
  if (job->has_taken)
    g_array_append_vals (self->stretches, &(FxMergeStretch){ job->place, job->base, .is_taken = TRUE }, 1);
  for (guint dump = 0; dump < self->dumps->len; dump++)
    if (job->left_out[dump] != FX_SURPLUS_NONE)
      g_array_append_vals (self->stretches,
                           &(FxMergeStretch){ job->place, dump, job->left_out[dump] == FX_SURPLUS_GAP_DATA }, 1);
}

static void
record_sources (const Job *job)
{
  g_autoptr (GArray) matches = match_track (job, job->track);

  for (guint i = 0; i < job->choices->len; i++)
    {
      FxMatch match = g_array_index (matches, FxMatch, i);
      FxMergeChoice *choice = get_choice (job, i);

      choice->result = match.second;
      choice->is_unplaced = !has_chosen (job, matches, i);
      choice->source = choice->is_unplaced || is_as_good (choice, choice->readings[job->base], match.first)
                           ? job->base
                           : choice->chosen;
      if (choice->result != NULL)
        choice->address = fx_address_of (job->place, fx_track_get_layout (job->track), choice->result);
    }
}

static void
build_track (guint index, gpointer jobs)
{
  Job *job = (Job *) jobs + index;
  g_autoptr (GPtrArray) wanted = g_ptr_array_new ();

  job->wanted = wanted;
  for (guint i = 0; i < job->choices->len; i++)
    g_ptr_array_add (wanted, (gpointer) get_choice (job, i)->readings[get_choice (job, i)->chosen]);
  job->track = get_track (job, 0) != NULL ? fx_track_ref (get_track (job, 0)) : NULL;
  /* Writing a sector afresh moves its neighbours, so the dumps that need the least of that go first. */
  for (guint lacking = 0; lacking <= job->choices->len && !is_complete (job); lacking++)
    for (guint dump = 0; dump < job->merge->dumps->len; dump++)
      if (count_lacking (job, dump) == lacking && !is_complete (job))
        try_base (job, dump);
  take_recordings (job);
  record_stretches (job);
  record_sources (job);
  job->wanted = NULL;
}

void
fx_merge_build (FxMerge *self, GCancellable *cancellable)
{
  g_autofree Job *jobs = NULL;
  g_autoptr (GPtrArray) missing = NULL;

  g_return_if_fail (self != NULL);
  g_return_if_fail (self->places != NULL && self->dumps->len > 0);
  g_return_if_fail (self->disk == NULL);

  missing = g_ptr_array_new_with_free_func ((GDestroyNotify) g_array_unref);
  for (guint dump = 0; dump < self->dumps->len; dump++)
    g_ptr_array_add (missing, fx_disk_list_missing (g_ptr_array_index (self->dumps, dump)));
  jobs = g_new0 (Job, self->places->len + 1);
  for (guint i = 0; i < self->places->len; i++)
    jobs[i] = (Job){ self, g_array_index (self->places, FxCylHead, i), g_ptr_array_index (self->tracks, i), missing };
  fx_parallel_for (self->places->len, build_track, jobs, cancellable);
  self->disk = fx_disk_copy (g_ptr_array_index (self->dumps, 0));
  for (guint dump = 1; dump < self->dumps->len; dump++)
    if (!fx_disk_is_incomplete (g_ptr_array_index (self->dumps, dump)))
      g_hash_table_remove (self->disk->metadata, FX_META_INCOMPLETE);
  for (guint i = 0; i < self->places->len; i++)
    if (jobs[i].track != NULL)
      fx_disk_set_track (self->disk, jobs[i].place, jobs[i].track);
  for (guint i = 0; i < self->places->len; i++)
    list_stretches (self, &jobs[i]);
  for (guint i = 0; i < self->choices->len; i++)
    {
      const FxMergeChoice *choice = g_ptr_array_index (self->choices, i);

      self->counts[choice->source] += choice->result != NULL;
      self->n_bad += choice->result != NULL && !fx_merge_choice_is_good (choice);
    }
}
