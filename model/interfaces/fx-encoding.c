#include "model/interfaces/fx-encoding.h"

/* More than any code's longest run. */
#define HISTORY_CELLS 16
#define CHUNK_CELLS 40

void
fx_encoding_write_run (const FxEncoding *self, FxCells *out, guint8 byte, gsize count)
{
  guint8 bytes[64];

  memset (bytes, byte, sizeof bytes);
  for (gsize done = 0; done < count; done += sizeof bytes)
    self->write (self, out, bytes, MIN (sizeof bytes, count - done));
}

/* Marks the cells of @word (newest lowest) that are a transition too soon, or a blank after one was due. */
static inline guint64
mark_bad_runs (const FxEncoding *self, guint64 word)
{
  guint64 recent = 0;
  guint64 too_soon = 0;

  for (guint back = 1; back < self->max_run; back++)
    {
      recent |= word >> back;
      if (back + 1 == self->min_run)
        too_soon = word & recent;
    }
  return too_soon | ~(word | recent);
}

gboolean
fx_encoding_is_violation (const FxEncoding *self, const FxCellStream *stream, guint32 cell, gboolean is_clock)
{
  guint32 word;

  if (cell < HISTORY_CELLS)
    return FALSE;
  word = fx_stream_get (stream, cell - HISTORY_CELLS, HISTORY_CELLS + 2);
  if (self->clock == NULL)
    return mark_bad_runs (self, word >> 1) & 1;
  return is_clock && !self->clock (self, word >> 2, word & 1) != !(word & 2);
}

guint
fx_encoding_count_bad_runs (const FxEncoding *self, const FxCellStream *stream, FxRange cells)
{
  guint count = 0;

  for (guint32 cell = MAX (cells.start, HISTORY_CELLS); cell < cells.end; cell += CHUNK_CELLS)
    {
      guint length = MIN (CHUNK_CELLS, cells.end - cell);
      guint64 word = fx_stream_get_long (stream, cell - HISTORY_CELLS, HISTORY_CELLS + length);

      count += fx_bits_count (mark_bad_runs (self, word) << (64 - length));
    }
  return count;
}
