#include "model/findings/fx-survey.h"

#include "model/decode/fx-decode.h"
#include "model/findings/fx-survey-positions.h"
#include "model/findings/fx-survey-sectors.h"
#include "model/findings/fx-survey-signal.h"
#include "model/surface/fx-incomplete.h"
#include "model/volume/fx-volume-read.h"

/* It takes this many tracks with the same layout to say what is usual. */
#define MIN_ALIKE 3

G_STATIC_ASSERT (FX_N_TRAITS <= 64);

guint32
fx_layout_count_cells (const FxLayout *self)
{
  return self->n_revolutions > 0 ? fx_decoded_count_cells (fx_layout_get_best (self)) : 0;
}

double
fx_decoded_measure_relative_cell (const FxDecodedRevolution *self, FxRange cells)
{
  double angle = fx_decoded_get_angle (self, cells.end) - fx_decoded_get_angle (self, cells.start);

  return angle / MAX (fx_range_length (cells), 1) * fx_decoded_count_cells (self) / FX_TURN;
}

FxSelection
fx_surveyed_select_all (const FxSurveyedTrack *self)
{
  return (FxSelection){
    .place = self->place,
    .revolution = self->layout->best_revolution,
    .cells = { 0, fx_layout_count_cells (self->layout) },
    .sector = FX_NO_SECTOR,
  };
}

FxSelection
fx_surveyed_select_cells (const FxSurveyedTrack *self, FxRange cells)
{
  guint32 count = fx_layout_count_cells (self->layout);
  guint32 start = count > 0 ? cells.start % count : 0;

  return fx_selection_for_cells (self->disk, self->place, self->layout->best_revolution,
                                 (FxRange){ start, start + MAX (MIN (fx_range_length (cells), count), 1) });
}

FxSelection
fx_surveyed_select_sector (const FxSurveyedTrack *self, const FxSector *sector)
{
  guint32 own = fx_layout_count_own_bytes (self->layout, sector);

  return fx_selection_for_sector (self->place, sector, (FxRange){ 0, MAX (own, 1) });
}

void
fx_surveyed_add_trait (FxSurveyedTrack *self, FxTrait trait, FxSelection where)
{
  FxObservation observation = { trait, where };

  g_array_append_val (self->observations, observation);
  self->traits |= G_GUINT64_CONSTANT (1) << trait;
}

static void
list_tracks (FxSurvey *self)
{
  /* With its terminator the array is never NULL, to which not even 0 may be added. */
  GArray *tracks = g_array_new (TRUE, FALSE, sizeof (FxSurveyedTrack));

  for (guint quarter = 0; quarter < self->disk->media.cylinders * 4; quarter++)
    for (guint head = 0; head < self->disk->media.heads; head++)
      {
        FxSurveyedTrack track = { self->disk, { quarter, head } };

        track.track = fx_disk_get_track (self->disk, track.place);
        if (track.track == NULL && quarter % 4 != 0)
          continue;
        track.layout = fx_track_get_layout (track.track);
        track.observations = g_array_new (FALSE, FALSE, sizeof (FxObservation));
        g_array_append_val (tracks, track);
      }
  self->n_tracks = tracks->len;
  self->tracks = (FxSurveyedTrack *) g_array_free (tracks, FALSE);
}

static int
compare_layouts (const FxLayout *a, const FxLayout *b)
{
  const FxSector *first = fx_layout_get_sector (a, 0);
  const FxSector *second = fx_layout_get_sector (b, 0);

  if (first->scheme != second->scheme)
    return strcmp (first->scheme->id, second->scheme->id);
  return (int) a->sectors->len - (int) b->sectors->len;
}

static int
compare_tracks (gconstpointer a, gconstpointer b)
{
  const FxLayout *first = (*(FxSurveyedTrack *const *) a)->layout;
  const FxLayout *second = (*(FxSurveyedTrack *const *) b)->layout;
  int order = compare_layouts (first, second);

  return order != 0 ? order : (int) fx_layout_count_cells (first) - (int) fx_layout_count_cells (second);
}

/* Each track is compared with those that have the same layout, so that speed zones and mixed densities count as
 * normal. */
static void
find_usual_layouts (FxSurvey *self)
{
  g_autoptr (GPtrArray) sorted = g_ptr_array_new ();
  FxSurveyedTrack **tracks;
  guint most = 0;

  for (guint i = 0; i < self->n_tracks; i++)
    if (self->tracks[i].layout->sectors->len > 0 && !self->tracks[i].track->open_ended)
      g_ptr_array_add (sorted, &self->tracks[i]);
  g_ptr_array_sort (sorted, compare_tracks);
  tracks = (FxSurveyedTrack **) sorted->pdata;
  for (guint start = 0, end = 0; start < sorted->len; start = end)
    {
      const FxLayout *median;

      while (end < sorted->len && compare_layouts (tracks[start]->layout, tracks[end]->layout) == 0)
        end++;
      if (end - start < MIN_ALIKE)
        continue;
      median = tracks[(start + end) / 2]->layout;
      for (guint i = start; i < end; i++)
        tracks[i]->usual_cells = fx_layout_count_cells (median);
      if (end - start > most)
        self->usual = median;
      most = MAX (most, end - start);
    }
}

static void
note_missing (const FxSurvey *self, FxSurveyedTrack *track)
{
  FxRange indexes = fx_missing_find_track (self->missing, track->place);

  for (guint i = indexes.start; i < indexes.end; i++)
    {
      const FxMissingSector *sector = fx_missing_get (self->missing, i);
      FxSelection where = fx_surveyed_select_all (track);

      if (track->layout->n_revolutions > 0)
        where =
            fx_surveyed_select_cells (track, fx_decoded_get_cells (fx_layout_get_best (track->layout), sector->angles));
      where.sector = FX_NO_SECTOR;
      fx_surveyed_add_trait (track, FX_TRAIT_MISSING, where);
      g_array_index (track->observations, FxObservation, track->observations->len - 1).missing = sector;
    }
}

static void
survey_track (guint index, gpointer data)
{
  const FxSurvey *self = data;

  note_missing (self, &self->tracks[index]);
  if (!fx_layout_is_formatted (self->tracks[index].layout))
    return;
  fx_survey_sectors (&self->tracks[index]);
  fx_survey_signal (&self->tracks[index]);
}

/* On a Famicom disk, a hidden file is one beyond the file count. On other disks, hidden is an ordinary attribute. */
static void
find_hidden_files (FxSurvey *self)
{
  for (guint i = 0; self->disk->media.spiral && self->volume != NULL && i < self->volume->entries->len; i++)
    {
      const FxEntry *entry = fx_volume_get_entry (self->volume, i);
      const FxExtent *extent =
          entry->flags & FX_ENTRY_HIDDEN && entry->extents->len > 0 ? fx_extents_get (entry->extents, 0) : NULL;
      const FxSector *sector = extent != NULL ? fx_extent_get_sector (extent, self->disk) : NULL;

      for (guint track = 0; sector != NULL && track < self->n_tracks; track++)
        if (fx_cyl_head_equal (self->tracks[track].place, extent->place))
          fx_surveyed_add_trait (&self->tracks[track], FX_TRAIT_HIDDEN_FILE,
                                 fx_selection_for_sector (extent->place, sector, extent->bytes));
    }
}

/* What concerns the file as a whole is noted on the last track that it has. */
static void
note_of_file (FxSurvey *self, const char *key, FxTrait trait)
{
  guint last = self->n_tracks - 1;

  if (fx_disk_get_metadata (self->disk, key) == NULL || self->n_tracks == 0)
    return;
  while (last > 0 && fx_track_is_empty (self->tracks[last].track))
    last--;
  fx_surveyed_add_trait (&self->tracks[last], trait, fx_surveyed_select_all (&self->tracks[last]));
}

FxSurvey *
fx_survey_new (const FxDisk *disk, GCancellable *cancellable)
{
  FxSurvey *self;

  g_return_val_if_fail (disk != NULL, NULL);

  self = g_new0 (FxSurvey, 1);
  self->disk = disk;
  self->volume = fx_volume_new (disk, NULL);
  self->missing = fx_disk_list_missing (disk);
  self->machines = fx_disk_find_machines (disk, self->volume);
  list_tracks (self);
  find_usual_layouts (self);
  fx_parallel_for (self->n_tracks, survey_track, self, cancellable);
  fx_survey_positions (self);
  find_hidden_files (self);
  note_of_file (self, FX_META_INCOMPLETE, FX_TRAIT_INCOMPLETE);
  note_of_file (self, FX_META_UNREAD, FX_TRAIT_UNREAD);
  note_of_file (self, FX_META_DRIVE_ERRORS, FX_TRAIT_DRIVE_ERRORS);
  return self;
}

void
fx_survey_free (FxSurvey *self)
{
  for (guint i = 0; i < self->n_tracks; i++)
    g_array_unref (self->tracks[i].observations);
  g_clear_pointer (&self->volume, fx_volume_unref);
  g_array_unref (self->missing);
  g_free (self->tracks);
  g_free (self);
}
