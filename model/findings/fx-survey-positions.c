#include "model/findings/fx-survey-positions.h"

#include "model/decode/fx-decode.h"
#include "model/findings/fx-survey.h"

#include <math.h>

/* Drive speeds differ by less than this fraction. */
#define ODD_LENGTH 0.02
/* A track whose length differs by more than this fraction is of another density. */
#define OTHER_DENSITY 0.25
/* More repeated tracks than this were stored twice, or read with the wrong step. */
#define MAX_FAT_TRACKS 3
/* Crosstalk between two tracks has more jitter than this. */
#define CLEAN_JITTER 0.1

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

static guint
count_shared_sectors (const FxLayout *layout, const FxLayout *other)
{
  guint count = 0;

  for (guint i = 0; i < layout->sectors->len; i++)
    {
      const FxSector *sector = fx_layout_get_sector (layout, i);
      const FxSector *same_number = fx_layout_find_sector (other, fx_sector_get_number (sector), 0);

      count += same_number != NULL && fx_sector_same_id (sector, same_number);
    }
  return count;
}

/* Of two tracks that read equally well, the one nearer to a whole cylinder ranks higher. */
static guint
rank_track (const FxLayout *layout, guint quarter)
{
  guint rank = (quarter % 4 == 0) + (quarter % 2 == 0);

  for (guint i = 0; i < layout->sectors->len; i++)
    rank += 3 * fx_sector_get_quality (fx_layout_get_sector (layout, i));
  return rank;
}

static gboolean
repeats (const FxLayout *layout, const FxLayout *other)
{
  if (layout->sectors->len > 0)
    return count_shared_sectors (layout, other) > 0;
  return other->n_revolutions > 0 &&
         fx_cells_equal (fx_layout_get_best (layout)->stream.cells, fx_layout_get_best (other)->stream.cells);
}

/* Whether it is only the edge of a track that lies less than a cylinder away. */
static gboolean
is_crosstalk (const FxSurveyedTrack *track)
{
  guint own = track->place.quarter;

  if (own % 4 != 0 && track->layout->sectors->len == 0 &&
      fx_layout_get_best (track->layout)->clock.jitter > CLEAN_JITTER)
    return TRUE;
  for (guint quarter = MAX (own, 3) - 3; quarter <= own + 3; quarter++)
    if (repeats (track->layout, get_layout (track, quarter)) &&
        rank_track (get_layout (track, quarter), quarter) > rank_track (track->layout, own))
      return TRUE;
  return FALSE;
}

static gboolean
is_fat (const FxSurveyedTrack *track)
{
  const FxLayout *layout = track->layout;
  const FxLayout *before;

  if (track->place.quarter < 4 || track->place.quarter % 4 != 0 || layout->sectors->len == 0)
    return FALSE;
  before = get_layout (track, track->place.quarter - 4);
  if (before->sectors->len != layout->sectors->len || count_shared_sectors (layout, before) < layout->sectors->len)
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
      if (is_crosstalk (track))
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
