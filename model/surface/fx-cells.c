#include "model/surface/fx-cells.h"

#define PADDING 9

static gsize
bytes_for (guint32 cells)
{
  return cells / 8 + PADDING;
}

FxCells *
fx_cells_new (guint32 capacity)
{
  FxCells *self = g_atomic_rc_box_new0 (FxCells);

  self->bits = g_malloc0 (bytes_for (capacity));
  self->capacity = capacity;
  return self;
}

FxCells *
fx_cells_new_from_bits (const guint8 *bits, guint32 count)
{
  FxCells *self = fx_cells_new (count);

  if (count > 0)
    memcpy (self->bits, bits, (count + 7) / 8);
  self->bits[count / 8] &= (guint8) (0xff00 >> count % 8);
  self->count = count;
  return self;
}

FxCells *
fx_cells_ref (const FxCells *self)
{
  return g_atomic_rc_box_acquire ((FxCells *) self);
}
static void
clear_cells (gpointer data)
{
  g_free (((FxCells *) data)->bits);
}
void
fx_cells_unref (FxCells *self)
{
  g_atomic_rc_box_release_full (self, clear_cells);
}

void
fx_cells_reserve (FxCells *self, guint32 count)
{
  gsize old_size = bytes_for (self->capacity);

  if (count <= self->capacity)
    return;
  self->capacity = MAX (count, self->capacity * 2);
  self->bits = g_realloc (self->bits, bytes_for (self->capacity));
  memset (self->bits + old_size, 0, bytes_for (self->capacity) - old_size);
}

void
fx_cells_append (FxCells *self, guint32 value, guint count)
{
  guint8 *at;
  guint64 word;

  if (count == 0)
    return;
  fx_cells_reserve (self, self->count + count);
  at = self->bits + self->count / 8;
  word = GUINT64_TO_BE ((guint64) *at << 56 | (guint64) value << (64 - count) >> self->count % 8);
  memcpy (at, &word, sizeof word);
  self->count += count;
}

void
fx_cells_append_range (FxCells *self, const FxCells *from, FxRange range)
{
  FxCellWriter writer;

  if (range.end <= range.start)
    return;
  fx_cells_reserve (self, self->count + fx_range_length (range));
  writer = fx_cells_start_writing (self);
  for (guint32 cell = range.start; cell < range.end; cell += 56)
    {
      guint count = MIN (56, range.end - cell);

      fx_cell_writer_put (&writer, fx_cells_peek (from, cell) >> (64 - count), count);
    }
  self->count = writer.count;
}

void
fx_cells_resize (FxCells *self, guint32 count)
{
  fx_cells_reserve (self, count);
  if (count < self->count)
    {
      self->bits[count / 8] &= (guint8) (0xff00 >> count % 8);
      memset (self->bits + count / 8 + 1, 0, self->count / 8 - count / 8);
    }
  self->count = count;
}

void
fx_cells_set (FxCells *self, guint32 cell, gboolean value)
{
  guint8 mask = 0x80 >> cell % 8;

  g_return_if_fail (cell < self->count);
  self->bits[cell / 8] = value ? self->bits[cell / 8] | mask : self->bits[cell / 8] & ~mask;
}

guint32
fx_cells_count_ones (const FxCells *self)
{
  guint32 ones = 0;

  for (guint32 cell = 0; cell < self->count; cell += 64)
    ones += fx_bits_count (fx_cells_peek (self, cell));
  return ones;
}

gboolean
fx_cells_are_blank (const FxCells *self)
{
  for (guint32 cell = 0; cell < self->count; cell += 64)
    if (fx_cells_peek (self, cell) != 0)
      return FALSE;
  return TRUE;
}

gboolean
fx_cells_equal (const FxCells *a, const FxCells *b)
{
  return a->count == b->count && memcmp (a->bits, b->bits, (a->count + 7) / 8) == 0;
}

guint32
fx_cells_history (const FxCells *self)
{
  guint count = MIN (self->count, 32);

  return count > 0 ? fx_cells_peek (self, self->count - count) >> (64 - count) : 0;
}

FxCells *
fx_cells_halve (const FxCells *self)
{
  FxCells *half = fx_cells_new ((self->count + 1) / 2);

  for (guint32 cell = 0; cell < self->count; cell += 64)
    {
      guint64 word = fx_cells_peek (self, cell);
      guint32 packed = GUINT32_TO_BE (fx_bits_gather (word | word >> 1));

      memcpy (half->bits + cell / 16, &packed, sizeof packed);
    }
  half->count = half->capacity;
  return half;
}

static gboolean
has_cells (const FxCellStream *self)
{
  if (self != NULL && self->restore != NULL)
    self->restore (self);
  return self != NULL && self->cells->count > 0;
}

gboolean
fx_stream_reaches (const FxCellStream *self, guint32 end)
{
  for (; has_cells (self); self = self->next)
    {
      if (end <= self->cells->count)
        return TRUE;
      end -= self->cells->count;
    }
  return FALSE;
}

const FxCellStream *
fx_stream_seek (const FxCellStream *self, guint32 *cell)
{
  for (; *cell >= self->cells->count && has_cells (self->next); self = self->next)
    *cell -= self->cells->count;
  return self;
}

guint32
fx_stream_get_across (const FxCellStream *self, guint32 cell, guint count)
{
  guint64 word = 0;

  for (; count > 0 && has_cells (self); self = self->next)
    {
      guint32 length = self->cells->count;
      guint taken = cell < length ? MIN (count, length - cell) : 0;

      if (taken > 0)
        word = word << taken | fx_cells_peek (self->cells, cell) >> (64 - taken);
      cell = cell < length ? 0 : cell - length;
      count -= taken;
    }
  return (guint32) (word << count);
}

gboolean
fx_streams_agree (const FxCellStream *a, guint32 a_cell, const FxCellStream *b, guint32 b_cell, guint32 count)
{
  for (guint32 done = 0; done < count; done += 56)
    if (fx_stream_get_long (a, a_cell + done, MIN (count - done, 56)) !=
        fx_stream_get_long (b, b_cell + done, MIN (count - done, 56)))
      return FALSE;
  return TRUE;
}
