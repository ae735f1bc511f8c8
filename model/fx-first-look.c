/* Whether one revolution says all that a capture can about its sectors, so that the others need not be read for them.
 * Whatever hints at wear, or at more than meets the eye, sends the track the long way. */
#include "model/fx-layout-private.h"
#include "model/recovery/fx-suspects.h"

static const FxSector *
get_sector (const FxReading *self, guint index)
{
  return g_ptr_array_index (self->sectors, index);
}

/* A misreading that fools a strong check has many errors, and some of them break the code. */
static gboolean
is_sound (const FxReading *self, const FxSector *sector)
{
  const FxField *data = fx_sector_find_field (sector, FX_VALUE_DATA);

  return sector->scheme == get_sector (self, 0)->scheme && sector->step == 1 && fx_sector_passes (sector) &&
         data != NULL && sector->cells.end <= fx_reading_count_cells (self) &&
         fx_encoding_count_bad_runs (data->encoding, &self->stream, data->cells) == 0;
}

/* Also if sectors overlap. */
static gboolean
has_room_for_another (const FxReading *self)
{
  guint32 shortest = G_MAXUINT32, least_gap = G_MAXUINT32, most_gap = 0, end = 0;

  for (guint i = 0; i < self->sectors->len; i++)
    {
      FxRange cells = get_sector (self, i)->cells;

      if (cells.start < end)
        return TRUE;
      shortest = MIN (shortest, fx_range_length (cells));
      least_gap = i > 0 ? MIN (least_gap, cells.start - end) : least_gap;
      most_gap = MAX (most_gap, cells.start - end);
      end = cells.end;
    }
  return MAX (most_gap, fx_reading_count_cells (self) - end) >= (guint64) shortest + least_gap;
}

gboolean
fx_reading_is_beyond_doubt (FxReading *self)
{
  if (self->clock.jitter > FX_NOISY_JITTER || self->sectors->len < 2 || self->is_overfull ||
      has_room_for_another (self))
    return FALSE;
  for (guint i = 0; i < self->sectors->len; i++)
    if (!is_sound (self, get_sector (self, i)))
      return FALSE;
  if (!fx_sector_has_strong_check (get_sector (self, 0)))
    return FALSE;
  fx_reading_fill_gaps (self, get_sector (self, 0)->scheme->encoding);
  for (guint i = 0; i < self->loose->fields->len; i++)
    if (!fx_field_is_plain (fx_sector_get_field (self->loose, i)))
      return FALSE;
  return TRUE;
}
