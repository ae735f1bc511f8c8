#include "model/decode/fx-fast-path.h"

#include "model/decode/fx-gaps.h"
#include "model/decode/fx-layout.h"
#include "model/decode/recovery/fx-error-regions.h"

static const FxSector *
get_sector (const FxDecodedRevolution *self, guint index)
{
  return g_ptr_array_index (self->sectors, index);
}

/* A misreading that passes a strong check has many errors, so some of them would show as run-length violations. */
static gboolean
is_clean_sector (const FxDecodedRevolution *self, const FxSector *sector)
{
  const FxField *data = fx_sector_find_field (sector, FX_VALUE_DATA);

  return sector->scheme == get_sector (self, 0)->scheme && sector->step == 1 && fx_sector_passes_checks (sector) &&
         data != NULL && sector->cells.end <= fx_decoded_count_cells (self) &&
         fx_encoding_count_bad_runs (data->encoding, &self->stream, data->cells) == 0;
}

/* Whether any gap is long enough to hold another sector, or any sectors overlap. */
static gboolean
may_have_missed_sector (const FxDecodedRevolution *self)
{
  guint32 shortest = G_MAXUINT32, min_gap = G_MAXUINT32, max_gap = 0, end = 0;

  for (guint i = 0; i < self->sectors->len; i++)
    {
      FxRange cells = get_sector (self, i)->cells;

      if (cells.start < end)
        return TRUE;
      shortest = MIN (shortest, fx_range_length (cells));
      min_gap = i > 0 ? MIN (min_gap, cells.start - end) : min_gap;
      max_gap = MAX (max_gap, cells.start - end);
      end = cells.end;
    }
  return MAX (max_gap, fx_decoded_count_cells (self) - end) >= (guint64) shortest + min_gap;
}

gboolean
fx_decoded_is_clean (FxDecodedRevolution *self)
{
  if (self->clock.jitter > FX_NOISY_JITTER || self->sectors->len < 2 || self->is_truncated ||
      may_have_missed_sector (self))
    return FALSE;
  for (guint i = 0; i < self->sectors->len; i++)
    if (!is_clean_sector (self, get_sector (self, i)))
      return FALSE;
  if (!fx_sector_has_strong_check (get_sector (self, 0)))
    return FALSE;
  fx_decoded_fill_gaps (self, get_sector (self, 0)->scheme->encoding);
  for (guint i = 0; i < self->track_fields->fields->len; i++)
    if (!fx_field_is_plain (fx_sector_get_field (self->track_fields, i)))
      return FALSE;
  return TRUE;
}
