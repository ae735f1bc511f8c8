#include "model/findings/fx-survey-positions.h"

#include "model/decode/fx-decode.h"
#include "model/findings/fx-survey.h"
#include "model/findings/fx-track-edge.h"

#include <math.h>

/* Drive speeds differ by less than this fraction. */
#define ODD_LENGTH 0.02
/* A track whose length differs by more than this fraction is of another density. */
#define OTHER_DENSITY 0.25
/* More repeated tracks than this were stored twice, or read with the wrong step. */
#define MAX_FAT_TRACKS 3

static const FxLayout *
get_layout (const FxSurveyedTrack *track, guint quarter)
{
  return fx_track_get_layout (fx_disk_get_track (track->disk, (FxCylHead){ quarter, track->place.head }));
}

static guint32
find_usual_cells (const FxSurvey *self, guint index)
{
  for (guint distance = 0; self->usual != NULL && distance < self->n_tracks; distance++)
    {
      if (distance <= index && self->tracks[index - distance].usual_cells > 0)
        return self->tracks[index - distance].usual_cells;
      if (index + distance < self->n_tracks && self->tracks[index + distance].usual_cells > 0)
        return self->tracks[index + distance].usual_cells;
    }
  return 0;
}

static void
note_length (FxSurveyedTrack *track, guint32 usual)
{
  double excess = usual > 0 ? (double) fx_layout_count_cells (track->layout) / usual - 1 : 0;

  if (fabs (excess) > ODD_LENGTH && fabs (excess) < OTHER_DENSITY && !track->track->open_ended &&
      !fx_surveyed_has (track, FX_TRAIT_MISSING))
    fx_surveyed_add_trait (track, excess > 0 ? FX_TRAIT_LONG : FX_TRAIT_SHORT, fx_surveyed_select_all (track));
}

static gboolean
is_fat (const FxSurveyedTrack *track)
{
  const FxLayout *layout = track->layout;
  const FxLayout *before;

  if (track->place.quarter < 4 || track->place.quarter % 4 != 0 || layout->sectors->len == 0)
    return FALSE;
  before = get_layout (track, track->place.quarter - 4);
  if (before->sectors->len != layout->sectors->len ||
      fx_layout_count_shared_ids (layout, before) < layout->sectors->len)
    return FALSE;
  for (guint i = 0; i < layout->sectors->len; i++)
    {
      const FxSectorValues *own = &fx_layout_get_sector (layout, i)->values;
      const FxSectorValues *other =
          &fx_layout_find_sector (before, fx_sector_get_number (fx_layout_get_sector (layout, i)), 0)->values;

      if (own->size != other->size || (own->size > 0 && memcmp (own->data, other->data, own->size) != 0))
        return FALSE;
    }
  return TRUE;
}

static void
note_fat_tracks (FxSurvey *self)
{
  guint count = 0;

  for (guint i = 0; i < self->n_tracks; i++)
    count += is_fat (&self->tracks[i]);
  for (guint i = 0; count > 0 && count <= MAX_FAT_TRACKS && i < self->n_tracks; i++)
    if (is_fat (&self->tracks[i]))
      fx_surveyed_add_trait (&self->tracks[i], FX_TRAIT_FAT, fx_surveyed_select_all (&self->tracks[i]));
}

static void
note_extent (FxSurvey *self, guint head)
{
  FxRange used = { G_MAXUINT32, 0 };
  guint standard;

  for (guint i = 0; i < self->n_tracks; i++)
    if (self->tracks[i].place.head == head && self->tracks[i].place.quarter % 4 == 0 &&
        fx_layout_is_formatted (self->tracks[i].layout))
      used = (FxRange){ MIN (used.start, self->tracks[i].place.quarter / 4U), self->tracks[i].place.quarter / 4U + 1 };
  standard = fx_count_standard_cylinders (self->usual != NULL ? self->usual->encoding : NULL, used.end);
  for (guint i = 0; i < self->n_tracks; i++)
    {
      FxSurveyedTrack *track = &self->tracks[i];
      guint cylinder = track->place.quarter / 4U;

      if (track->place.head != head || track->place.quarter % 4 != 0 || !fx_range_contains (used, cylinder))
        continue;
      if (!fx_layout_is_formatted (track->layout))
        fx_surveyed_add_trait (track, FX_TRAIT_UNFORMATTED, fx_surveyed_select_all (track));
      else if (cylinder >= standard)
        fx_surveyed_add_trait (track, FX_TRAIT_EXTRA, fx_surveyed_select_all (track));
    }
}

/* Missing sectors stay, since no track nearby has them either. They were noted first. */
static void
forget_traits (FxSurveyedTrack *track)
{
  guint kept = 0;

  while (kept < track->observations->len && g_array_index (track->observations, FxObservation, kept).missing != NULL)
    kept++;
  g_array_set_size (track->observations, kept);
  track->traits &= G_GUINT64_CONSTANT (1) << FX_TRAIT_MISSING;
}

void
fx_survey_positions (FxSurvey *self)
{
  for (guint i = 0; i < self->n_tracks; i++)
    {
      FxSurveyedTrack *track = &self->tracks[i];

      if (!fx_layout_is_formatted (track->layout))
        continue;
      /* Crosstalk reads badly even on a good disk, so its traits are dropped. */
      if (fx_disk_is_track_edge (self->disk, track->place))
        {
          forget_traits (track);
          continue;
        }
      note_length (track, find_usual_cells (self, i));
      if (track->layout->sectors->len == 0)
        fx_surveyed_add_trait (track, FX_TRAIT_UNKNOWN, fx_surveyed_select_all (track));
      if (track->place.quarter % 4 != 0)
        fx_surveyed_add_trait (track, FX_TRAIT_HALF, fx_surveyed_select_all (track));
    }
  note_fat_tracks (self);
  for (guint head = 0; head < self->disk->media.heads; head++)
    note_extent (self, head);
}
