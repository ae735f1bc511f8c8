#include "model/decode/fx-mismatches.h"

#include "model/decode/fx-align.h"

/* A splice makes one revolution gain or lose a cell or two on another. */
#define LARGEST_SLIP 3
#define BLOCKS_BETWEEN_SEARCHES 8

static gboolean
block_matches (const FxDecodedRevolution *best, guint32 cell, const FxDecodedRevolution *other, gint64 drift)
{
  return cell + drift >= 0 && fx_stream_get (&best->stream, cell, FX_DISAGREEMENT_BLOCK) ==
                                  fx_stream_get (&other->stream, cell + drift, FX_DISAGREEMENT_BLOCK);
}

static gboolean
follow_slip (const FxDecodedRevolution *best, guint32 cell, const FxDecodedRevolution *other, gint64 *drift)
{
  for (int i = 1; i <= 2 * LARGEST_SLIP + 1; i++)
    {
      gint64 candidate = *drift + (i % 2 ? -i / 2 : i / 2);

      if (block_matches (best, cell, other, candidate))
        {
          *drift = candidate;
          return TRUE;
        }
    }
  return FALSE;
}

static void
count_revolution (const FxLayout *self, guint revolution, guint8 *mismatches)
{
  const FxDecodedRevolution *best = fx_layout_get_best (self);
  guint misses = 0;
  gint64 drift = 0;

  for (guint32 cell = 0; cell + FX_DISAGREEMENT_BLOCK <= fx_decoded_count_cells (best); cell += FX_DISAGREEMENT_BLOCK)
    {
      gboolean agrees = follow_slip (best, cell, fx_layout_get_revolution (self, revolution), &drift);

      if (!agrees && !self->is_noise && misses++ % BLOCKS_BETWEEN_SEARCHES == 0)
        {
          drift = fx_layout_align (self, self->best_revolution, cell, revolution) - cell;
          agrees = follow_slip (best, cell, fx_layout_get_revolution (self, revolution), &drift);
        }
      if (agrees)
        misses = 0;
      else
        mismatches[cell / FX_DISAGREEMENT_BLOCK]++;
    }
}

/* A repair gives all revolutions the same cells, but none read them by itself, so all count as differing. */
static void
count_recovered (const FxLayout *self, guint8 *mismatches)
{
  const FxDecodedRevolution *best = fx_layout_get_best (self);
  guint32 count = fx_decoded_count_cells (best);

  for (guint i = 0; i < best->sectors->len; i++)
    {
      const FxSector *sector = g_ptr_array_index (best->sectors, i);

      for (guint32 cell = sector->cells.start; sector->recovery.revolutions > 0 && cell < sector->cells.end;
           cell += FX_DISAGREEMENT_BLOCK)
        mismatches[cell % count / FX_DISAGREEMENT_BLOCK] = self->n_revolutions - 1;
    }
}

guint8 *
fx_layout_count_mismatches (const FxLayout *self)
{
  guint8 *mismatches = g_malloc0 (fx_decoded_count_cells (fx_layout_get_best (self)) / FX_DISAGREEMENT_BLOCK + 1);

  for (guint revolution = 0; revolution < self->n_revolutions; revolution++)
    if (revolution != self->best_revolution)
      count_revolution (self, revolution, mismatches);
  count_recovered (self, mismatches);
  return mismatches;
}
