#include "model/compare/fx-merge-build.h"

#include "model/compare/fx-merge.h"
#include "model/compare/fx-track-content.h"
#include "model/decode/fx-decode.h"
#include "model/edit/fx-edit-layout.h"
#include "model/edit/fx-edit-track.h"
#include "model/query/fx-match.h"

typedef struct
{
  const FxMerge *merge;
  FxCylHead place;
  GArray *choices;
  GPtrArray *wanted; /* The chosen reading of each sector. */
  FxTrack *track;    /* The best merged track so far. */
  guint base;        /* The dump that this track started from. */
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

static gboolean
has_chosen (const GArray *matches, guint index)
{
  return fx_sector_can_replace (g_array_index (matches, FxMatch, index).second,
                                g_array_index (matches, FxMatch, index).first);
}

/* Whether @after has more of the chosen readings, and has harmed no sector of @before. */
static gboolean
is_better (const Job *job, const FxTrack *before, const FxTrack *after)
{
  g_autoptr (GArray) old = match_track (job, before);
  g_autoptr (GArray) now = match_track (job, after);
  gboolean gains = FALSE;

  for (guint i = 0; i < job->choices->len; i++)
    {
      const FxSector *present = g_array_index (old, FxMatch, i).second;

      if (has_chosen (now, i))
        gains = gains || !has_chosen (old, i);
      else if (present != NULL && !fx_sector_can_replace (g_array_index (now, FxMatch, i).second, present))
        return FALSE;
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
overwrite (const FxTrack *start, const FxSector *sector, const FxSector *wanted)
{
  const FxCheckPolicy recompute = { FX_CHECK_RECOMPUTE };
  const FxCheckPolicy as_read = { FX_CHECK_SET, wanted->values.checks[FX_RECORD_DATA] };
  FxCheckPolicy check = wanted->states[FX_RECORD_DATA] == FX_CHECK_BAD ? as_read : recompute;
  FxTrack *track = fx_track_ref (start);
  FxOverflow overflow = { FX_OVERFLOW_SHRINK_GAPS };

  if (sector->states[FX_RECORD_ID] == FX_CHECK_BAD)
    sector = advance (&track, fx_edit_set_id (track, sector, wanted->values.id, recompute, NULL), sector->index);
  if (sector != NULL && wanted->values.size > 0 && !fx_sector_can_replace (sector, wanted))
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
  if (has_chosen (matches, index) || match.first->states[FX_RECORD_ID] == FX_CHECK_BAD)
    return;
  for (int reinsert = match.second == NULL; reinsert <= TRUE; reinsert++)
    {
      g_autoptr (FxTrack) merged =
          reinsert ? insert (*track, match.second, find_position (job, matches, get_choice (job, index)), match.first)
                   : overwrite (*track, match.second, match.first);

      if (merged != NULL && is_better (job, *track, merged))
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

static void
try_base (Job *job, guint dump)
{
  const FxTrack *start = get_track (job, dump);
  g_autoptr (FxTrack) track = NULL;

  if (fx_track_get_layout (start)->sectors->len == 0)
    return;
  track = dump == 0 ? fx_track_ref (start) : fx_edit_paste (g_ptr_array_index (job->merge->dumps, 0), start, NULL);
  for (guint i = 0; track != NULL && i < job->choices->len; i++)
    merge_sector (job, &track, i);
  if (track == NULL || !is_better (job, job->track, track))
    return;
  g_clear_pointer (&job->track, fx_track_unref);
  job->track = g_steal_pointer (&track);
  job->base = dump;
}

static gboolean
is_complete (const Job *job)
{
  g_autoptr (GArray) matches = match_track (job, job->track);

  for (guint i = 0; i < job->choices->len; i++)
    if (!has_chosen (matches, i) && g_array_index (matches, FxMatch, i).first->states[FX_RECORD_ID] != FX_CHECK_BAD)
      return FALSE;
  return TRUE;
}

static gboolean
has_content (const FxTrack *track)
{
  return !fx_track_is_empty (track) &&
         (fx_track_get_layout (track)->sectors->len > 0 || fx_layout_has_unknown_data (fx_track_get_layout (track)));
}

/* A track with no sector to go by comes whole from the first dump that has anything on it. */
static void
fill_blank (Job *job)
{
  for (guint dump = 1; dump < job->merge->dumps->len && !has_content (job->track); dump++)
    if (has_content (get_track (job, dump)) &&
        !fx_disk_is_crosstalk (g_ptr_array_index (job->merge->dumps, dump), job->place))
      {
        g_clear_pointer (&job->track, fx_track_unref);
        job->track = fx_edit_paste (g_ptr_array_index (job->merge->dumps, 0), get_track (job, dump), NULL);
        job->base = dump;
      }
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
      choice->is_unplaced = !has_chosen (matches, i);
      choice->source = choice->is_unplaced || fx_sector_can_replace (choice->readings[job->base], match.first)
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
  fill_blank (job);
  record_sources (job);
  job->wanted = NULL;
}

void
fx_merge_build (FxMerge *self, GCancellable *cancellable)
{
  g_autofree Job *jobs = NULL;

  g_return_if_fail (self != NULL);
  g_return_if_fail (self->places != NULL && self->dumps->len > 0);
  g_return_if_fail (self->disk == NULL);

  jobs = g_new0 (Job, self->places->len + 1);
  for (guint i = 0; i < self->places->len; i++)
    jobs[i] = (Job){ self, g_array_index (self->places, FxCylHead, i), g_ptr_array_index (self->tracks, i) };
  fx_parallel_for (self->places->len, build_track, jobs, cancellable);
  self->disk = fx_disk_copy (g_ptr_array_index (self->dumps, 0));
  for (guint i = 0; i < self->places->len; i++)
    if (jobs[i].track != NULL)
      fx_disk_set_track (self->disk, jobs[i].place, jobs[i].track);
  for (guint i = 0; i < self->choices->len; i++)
    {
      const FxMergeChoice *choice = g_ptr_array_index (self->choices, i);

      self->counts[choice->source] += choice->result != NULL;
      self->n_bad += choice->result != NULL && !fx_sector_is_error_free (choice->result);
    }
}
