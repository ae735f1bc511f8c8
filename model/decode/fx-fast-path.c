#include "model/decode/fx-fast-path.h"

#include "model/decode/fx-gaps.h"
#include "model/decode/fx-layout.h"
#include "model/decode/recovery/fx-error-regions.h"

/* A change of data moves some interval by a whole cell, and read noise by far less than this many. */
#define SAME_INTERVAL 0.4
/* How many transitions a revolution may gain or lose between two records, at a splice or at the index. */
#define MAX_SLIP 512
/* Intervals are compared in blocks of this many, which the compiler can do side by side. */
#define BLOCK 64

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

static inline gboolean
interval_differs (const guint32 *a, const guint32 *b, guint32 tolerance)
{
  return (a[1] - a[0]) - (b[1] - b[0]) + tolerance > 2 * tolerance;
}

static gboolean
intervals_agree (const guint32 *a, const guint32 *b, gsize count, guint32 tolerance)
{
  guint32 differs = 0;
  gsize done = 0;

  for (; done + BLOCK <= count && differs == 0; done += BLOCK)
    for (gsize i = 0; i < BLOCK; i++)
      differs |= interval_differs (a + done + i, b + done + i, tolerance);
  for (; done < count && differs == 0; done++)
    differs = interval_differs (a + done, b + done, tolerance);
  return differs == 0;
}

/* Looks in @other for the intervals of @first between @transitions. It starts *@slip transitions further on, where
 * the last record was found, and works outwards. */
static gboolean
find_record (const FxFlux *first, FxRange transitions, const FxFlux *other, guint32 tolerance, gint64 *slip)
{
  guint32 count = fx_range_length (transitions) - 1;

  for (int i = 0; i <= 2 * MAX_SLIP; i++)
    {
      gint64 start = transitions.start + *slip + (i % 2 == 0 ? -i / 2 : (i + 1) / 2);

      if (start >= 0 && start + count < other->count &&
          intervals_agree (first->at + transitions.start, other->at + start, count, tolerance))
        {
          *slip = start - transitions.start;
          return TRUE;
        }
    }
  return FALSE;
}

/* The transitions of each record, from its mark to its check. What lies between them is left out, because a splice
 * reads differently each time. */
static GArray *
list_records (const FxDecodedRevolution *self, const FxFlux *flux)
{
  GArray *records = g_array_new (FALSE, FALSE, sizeof (FxRange));

  for (guint i = 0; i < self->sectors->len; i++)
    for (guint record = 0; record < FX_N_RECORDS; record++)
      {
        const FxSector *sector = get_sector (self, i);
        FxRange cells = { sector->record_cells[record], 0 }, angles, transitions;

        for (guint k = 0; k < sector->fields->len; k++)
          {
            const FxField *field = fx_sector_get_field (sector, k);

            if (field->value != FX_VALUE_NONE &&
                (record == FX_RECORD_DATA || field->cells.start < sector->record_cells[FX_RECORD_DATA]))
              cells.end = MAX (cells.end, field->cells.end);
          }
        if (cells.end <= cells.start)
          continue;
        angles = fx_decoded_get_angles (self, cells);
        transitions = (FxRange){ fx_flux_search (flux, angles.start), fx_flux_search (flux, angles.end) };
        if (transitions.end > transitions.start)
          g_array_append_val (records, transitions);
      }
  return records;
}

gboolean
fx_decoded_is_repeated (const FxDecodedRevolution *first, const FxTrack *track)
{
  guint32 tolerance = (guint32) (SAME_INTERVAL * first->pll.cell);
  g_autoptr (FxFlux) flux = NULL;
  g_autoptr (GArray) records = NULL;

  if (track->revolutions->len == 1)
    return TRUE;
  flux = fx_revolution_dup_flux (fx_track_get_revolution (track, 0));
  records = list_records (first, flux);
  for (guint revolution = 1; revolution < track->revolutions->len; revolution++)
    {
      g_autoptr (FxFlux) other = fx_revolution_dup_flux (fx_track_get_revolution (track, revolution));
      gint64 slip = 0;

      for (guint i = 0; i < records->len; i++)
        if (!find_record (flux, g_array_index (records, FxRange, i), other, tolerance, &slip))
          return FALSE;
    }
  return TRUE;
}
