#include "model/fx-edit-track.h"

#include "model/fx-edit-cells.h"
#include "model/fx-edit-layout.h"
#include "model/fx-registry.h"

#include <math.h>

#define USUAL_RPM 300.0
#define USUAL_SIZE 512
#define USUAL_FILLER 0xe5
#define MIN_CELLS 1024
#define MAX_CELLS (FX_MAX_CELLS / 2.0)
/* A measured speed or rate within this fraction of a standard one is taken to be the standard one. */
#define NEAR_NOMINAL 0.03

static double
count_cells (const FxRecipe *recipe)
{
  return round (recipe->data_rate / 8 * recipe->scheme->encoding->cells_per_byte * 60 / recipe->rpm);
}

/* The cells that @count sectors need with @gaps, up to the shortest gap after the last. */
static guint64
count_needed_cells (const FxRecipe *recipe, guint count, FxGaps gaps)
{
  const FxScheme *scheme = recipe->scheme;
  g_autofree guint8 *data = g_malloc0 (recipe->size + 1);
  FxSectorValues values = fx_scheme_make_values (scheme, fx_place (0, 0), recipe->first_id, data, recipe->size);
  g_autoptr (FxCells) ends = fx_cells_new (1024);
  g_autoptr (FxCells) sector = fx_cells_new (1024);
  g_autoptr (FxCells) gap = fx_cells_new (1024);

  if (scheme->write_lead_in != NULL)
    scheme->write_lead_in (scheme, gaps.lead_in, ends);
  else
    fx_scheme_write_gap (scheme, gaps.lead_in, ends);
  fx_scheme_write_gap (scheme, scheme->min_gaps.between, ends);
  fx_scheme_write_sector (scheme, &values, gaps.inner, sector);
  fx_scheme_write_gap (scheme, gaps.between, gap);
  return ends->count + (guint64) count * sector->count + (guint64) (MAX (count, 1) - 1) * gap->count;
}

static double
snap (double measured, const double *nominals, guint count)
{
  for (guint i = 0; i < count; i++)
    if (fabs (measured / nominals[i] - 1) < NEAR_NOMINAL)
      return nominals[i];
  return measured;
}

static guint32
get_id (const FxRecipe *recipe, guint index)
{
  return recipe->lists_ids ? recipe->ids[index] : recipe->first_id + index;
}

/* Finds a first ID, interleave and skew that give the listed order, if any do. */
static void
describe_order (FxRecipe *recipe)
{
  guint positions[FX_MAX_RECIPE_SECTORS];
  guint lowest = 0;

  for (guint i = 0; i < recipe->count; i++)
    lowest = recipe->ids[i] < recipe->ids[lowest] ? i : lowest;
  recipe->first_id = recipe->ids[lowest];
  recipe->lists_ids = TRUE;
  for (guint interleave = 1; interleave <= recipe->count && recipe->lists_ids; interleave++)
    {
      guint same = 0;

      fx_interleave (recipe->count, interleave, lowest, positions);
      while (same < recipe->count && recipe->ids[positions[same]] == recipe->first_id + same)
        same++;
      if (same == recipe->count)
        {
          recipe->lists_ids = FALSE;
          recipe->interleave = interleave;
          recipe->skew = lowest;
        }
    }
}

static void
copy_track_format (FxRecipe *recipe, const FxTrack *track)
{
  static const double speeds[] = { 300, 360 };
  static const double rates[] = { 125e3, 150e3, 250e3, 300e3, 500e3, 1e6 };
  const FxLayout *layout = fx_track_get_layout (track);
  const FxSector *first = fx_layout_get_sector (layout, 0);
  const FxScheme *scheme = recipe->scheme;
  guint byte_cells = scheme->encoding->cells_per_byte * first->step;

  recipe->rpm = snap (fx_layout_get_rpm (layout), speeds, G_N_ELEMENTS (speeds));
  recipe->data_rate = snap (8e9 / (fx_layout_get_cell_ns (layout) * byte_cells), rates, G_N_ELEMENTS (rates));
  recipe->count = MIN (layout->sectors->len, FX_MAX_RECIPE_SECTORS);
  if (fx_scheme_check_size (scheme, first->values.size, NULL))
    recipe->size = first->values.size;
  for (guint i = 0; i < recipe->count; i++)
    recipe->ids[i] = fx_sector_get_number (fx_layout_get_sector (layout, i));
  describe_order (recipe);
  recipe->gaps.lead_in =
      MAX (first->cells.start / (fx_scheme_count_gap_cells (scheme) * first->step), scheme->min_gaps.lead_in);
  recipe->gaps.inner = MAX (fx_track_measure_gap (track, first, FX_GAP_INNER), scheme->min_gaps.inner);
  if (recipe->count > 1 && track->holes == 0)
    recipe->gaps.between = MAX (fx_track_measure_gap (track, first, FX_GAP_AFTER), scheme->min_gaps.between);
}

static const FxTrack *
find_nearest_formatted (const FxDisk *disk, FxPlace place, const FxScheme *scheme)
{
  const FxTrack *nearest = NULL;
  guint shortest = G_MAXUINT;

  for (guint i = 0; i < disk->slots->len; i++)
    {
      const FxSlot *slot = fx_disk_get_slot (disk, i);
      guint distance = 2 * ABS (slot->place.quarter - place.quarter) + (slot->place.head != place.head);
      const FxLayout *layout = distance < shortest ? fx_track_get_layout (slot->track) : NULL;

      if (layout != NULL && layout->sectors->len > 0 &&
          (scheme == NULL || fx_layout_get_sector (layout, 0)->scheme == scheme))
        {
          nearest = slot->track;
          shortest = distance;
        }
    }
  return nearest;
}

static void
choose_media_format (FxRecipe *recipe, const FxMedia *media)
{
  recipe->rpm = media->rpm > 0 ? media->rpm : USUAL_RPM;
  recipe->data_rate = 8e9 / (recipe->scheme->usual_cell_ns * recipe->scheme->encoding->cells_per_byte);
  if (media->density >= FX_DENSITY_HIGH)
    recipe->data_rate *= media->density == FX_DENSITY_EXTRA ? 4 : 2;
  recipe->count = MAX (media->holes, 1);
  while (media->holes == 0 && recipe->count < FX_MAX_RECIPE_SECTORS &&
         (double) count_needed_cells (recipe, recipe->count + 1, recipe->gaps) <= count_cells (recipe))
    recipe->count++;
}

FxRecipe
fx_recipe_suggest (const FxDisk *disk, FxPlace place, const FxScheme *scheme)
{
  const FxTrack *nearest;
  FxRecipe recipe = { .first_id = 1, .interleave = 1, .filler = USUAL_FILLER };

  g_return_val_if_fail (disk != NULL, (FxRecipe){ 0 });

  nearest = find_nearest_formatted (disk, place, scheme);
  if (nearest != NULL)
    scheme = fx_layout_get_sector (fx_track_get_layout (nearest), 0)->scheme;
  recipe.scheme = scheme != NULL ? scheme : fx_registry_get ()->schemes[0];
  recipe.size = recipe.scheme->fixed_size > 0 ? recipe.scheme->fixed_size : USUAL_SIZE;
  recipe.gaps = recipe.scheme->gaps;
  if (nearest != NULL)
    copy_track_format (&recipe, nearest);
  else
    choose_media_format (&recipe, &disk->media);
  return recipe;
}

static gboolean
check_recipe (const FxRecipe *recipe, const FxMedia *media, GError **error)
{
  double cells;

  if (!fx_edit_check_rpm (recipe->rpm, error) || !fx_scheme_check_size (recipe->scheme, recipe->size, error))
    return FALSE;
  cells = count_cells (recipe);
  if (!(cells >= MIN_CELLS && cells <= MAX_CELLS))
    {
      double per_cell = recipe->rpm / 60 * 8 / recipe->scheme->encoding->cells_per_byte / 1000;

      return fx_fail (error, FX_ERROR_INVALID, _ ("At this speed the data rate must be from %.0f to %.0f kbit/s"),
                      ceil (MIN_CELLS * per_cell), floor (MAX_CELLS * per_cell));
    }
  if (recipe->count > FX_MAX_RECIPE_SECTORS)
    return fx_fail (error, FX_ERROR_INVALID, _ ("There must be from 0 to %u sectors"), FX_MAX_RECIPE_SECTORS);
  if (recipe->scheme->holes > 0 && recipe->scheme->holes != media->holes)
    return fx_fail (error, FX_ERROR_INVALID,
                    g_dngettext (GETTEXT_PACKAGE, "%s needs a disk with %u sector hole",
                                 "%s needs a disk with %u sector holes", recipe->scheme->holes),
                    _ (recipe->scheme->name), recipe->scheme->holes);
  if (media->holes > 0 && recipe->count != media->holes)
    return fx_fail (error, FX_ERROR_INVALID,
                    g_dngettext (GETTEXT_PACKAGE, "There must be %u sector, one for each hole",
                                 "There must be %u sectors, one for each hole", media->holes),
                    media->holes);
  if (recipe->interleave < 1 || recipe->interleave > MAX (recipe->count, 1))
    return fx_fail (error, FX_ERROR_INVALID, _ ("The interleave must be from 1 to %u"), MAX (recipe->count, 1));
  if (recipe->skew >= MAX (recipe->count, 1))
    return fx_fail (error, FX_ERROR_INVALID, _ ("The skew must be from 0 to %u"), MAX (recipe->count, 1) - 1);
  if (MAX (recipe->gaps.lead_in, MAX (recipe->gaps.inner, recipe->gaps.between)) > FX_MAX_GAP)
    return fx_fail (error, FX_ERROR_INVALID, _ ("A gap must be from 0 to %u bytes long"), FX_MAX_GAP);
  return TRUE;
}

static gboolean
make_sectors (const FxRecipe *recipe, FxPlace place, const guint8 *data, FxSectorValues *sectors, GError **error)
{
  guint positions[FX_MAX_RECIPE_SECTORS];

  fx_interleave (recipe->count, recipe->interleave, recipe->skew, positions);
  for (guint i = 0; i < recipe->count; i++)
    {
      sectors[positions[i]] = fx_scheme_make_values (recipe->scheme, place, get_id (recipe, i), data, recipe->size);
      if (!fx_scheme_check_id (recipe->scheme, sectors[positions[i]].id, error))
        return FALSE;
    }
  return TRUE;
}

/* Sets the cells of @plan, which is for the whole track or for one hard sector. */
static gboolean
fit_plan (FxTrackPlan *plan, const FxRecipe *recipe, guint n_parts, FxFit *fit, GError **error)
{
  const FxGaps *least = &recipe->scheme->min_gaps;
  FxFitPolicy policy = fit != NULL ? fit->policy : FX_FIT_STRICT;
  guint byte_cells = recipe->scheme->encoding->cells_per_byte;
  guint64 cells = (guint64) count_cells (recipe) / n_parts;
  FxGaps gaps = recipe->gaps;
  guint64 need;

  if (policy == FX_FIT_SHRINK_GAPS)
    gaps = (FxGaps){ MIN (gaps.lead_in, least->lead_in), MIN (gaps.inner, least->inner),
                     MIN (gaps.between, least->between) };
  need = count_needed_cells (recipe, plan->n_sectors, gaps);
  if (policy == FX_FIT_LENGTHEN)
    cells = MAX (cells, MIN (need, (guint64) MAX_CELLS / n_parts));
  plan->n_cells = cells;
  if (need > cells)
    fx_fit_refuse (fit, (need - cells + byte_cells - 1) / byte_cells * n_parts, error);
  return need <= cells;
}

FxTrack *
fx_edit_format (const FxDisk *disk, FxPlace place, const FxRecipe *recipe, FxFit *fit, GError **error)
{
  guint n_parts;
  g_autofree FxSectorValues *sectors = NULL;
  FxTrackPlan plan;
  g_autofree guint8 *data = NULL;
  FxTrack *track;

  g_return_val_if_fail (disk != NULL, NULL);
  g_return_val_if_fail (recipe != NULL, NULL);
  g_return_val_if_fail (recipe->scheme != NULL, NULL);

  n_parts = MAX (disk->media.holes, 1);
  sectors = g_new (FxSectorValues, FX_MAX_RECIPE_SECTORS);
  plan = (FxTrackPlan){
    .scheme = recipe->scheme,
    .sectors = sectors,
    .n_sectors = recipe->count / n_parts,
    .gaps = recipe->gaps,
  };
  if (!check_recipe (recipe, &disk->media, error))
    return NULL;
  data = memset (g_malloc (recipe->size), recipe->filler, recipe->size);
  if (!make_sectors (recipe, place, data, sectors, error) || !fit_plan (&plan, recipe, n_parts, fit, error))
    return NULL;
  plan.duration = fx_duration_for_rpm (recipe->rpm);
  track = fx_track_plan_build_hard (&plan, disk->media.holes, error);
  if (track == NULL)
    return NULL;
  track->open_ended = disk->media.spiral;
  track->scheme = recipe->scheme->needs_request || recipe->scheme->is_spiral ? recipe->scheme : NULL;
  return track;
}

FxTrack *
fx_edit_erase (const FxDisk *disk)
{
  FxTrack *track;

  g_return_val_if_fail (disk != NULL, NULL);

  track = fx_track_new ();
  track->holes = disk->media.holes;
  track->open_ended = disk->media.spiral;
  return track;
}

FxTrack *
fx_edit_paste (const FxDisk *disk, const FxTrack *track, GError **error)
{
  FxTrack *copy;

  g_return_val_if_fail (disk != NULL, NULL);

  if (fx_track_is_empty (track))
    return fx_edit_erase (disk);
  if (track->holes != disk->media.holes)
    return fx_refuse (error,
                      g_dngettext (GETTEXT_PACKAGE, "The track was made for %u sector hole, and this disk has %u",
                                   "The track was made for %u sector holes, and this disk has %u", track->holes),
                      track->holes, disk->media.holes);
  copy = fx_track_derive (track);
  g_clear_pointer (&copy->origin.bytes, g_bytes_unref);
  copy->origin.format_id = NULL;
  return copy;
}

FxDisk *
fx_edit_resize (const FxDisk *disk, guint cylinders, guint heads, GError **error)
{
  FxDisk *result;

  g_return_val_if_fail (disk != NULL, NULL);

  if (cylinders < 1 || cylinders > FX_MAX_CYLINDERS)
    return fx_refuse (error, _ ("There must be from 1 to %u cylinders"), FX_MAX_CYLINDERS);
  if (disk->media.spiral && cylinders > 1)
    return fx_refuse (error, _ ("Each side of this disk is one spiral, so it has no more cylinders"));
  if (heads < 1 || heads > FX_MAX_HEADS)
    return fx_refuse (error, _ ("There must be from 1 to %u sides"), FX_MAX_HEADS);
  result = fx_disk_copy (disk);
  result->media.cylinders = cylinders;
  result->media.heads = heads;
  for (guint i = 0; i < disk->slots->len; i++)
    if (!fx_media_has_place (&result->media, fx_disk_get_slot (disk, i)->place))
      fx_disk_set_track (result, fx_disk_get_slot (disk, i)->place, NULL);
  return result;
}

FxDisk *
fx_edit_set_property (const FxDisk *disk, const FxProperty *property, const char *text, GError **error)
{
  FxDisk *result;

  g_return_val_if_fail (disk != NULL, NULL);
  g_return_val_if_fail (property != NULL, NULL);
  g_return_val_if_fail (text != NULL, NULL);

  if (strlen (text) > property->max_bytes)
    return fx_refuse (error,
                      g_dngettext (GETTEXT_PACKAGE, "%s can be %zu byte long at most",
                                   "%s can be %zu bytes long at most", property->max_bytes),
                      _ (property->name), property->max_bytes);
  if (property->set != NULL)
    return property->set (property, disk, text, error);
  result = fx_disk_copy (disk);
  fx_disk_set_metadata (result, property->key, text, strlen (text));
  return result;
}

FxDisk *
fx_edit_set_overrides (const FxDisk *disk, const FxReadOverrides *overrides)
{
  FxDisk *result;

  g_return_val_if_fail (disk != NULL, NULL);
  g_return_val_if_fail (overrides != NULL, NULL);

  result = fx_disk_copy (disk);
  for (guint i = 0; i < disk->slots->len; i++)
    fx_disk_set_track (result, fx_disk_get_slot (disk, i)->place,
                       fx_track_with_overrides (fx_disk_get_slot (disk, i)->track, overrides));
  return result;
}
