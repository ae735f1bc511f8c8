/* Packed cells: 1 where a cell holds a transition. */
#pragma once

#include "model/base/fx-base.h"

#include <string.h>

/* Reference-counted. Whoever makes one may append to it, until it is shared. */
typedef struct
{
  guint8 *bits; /* Most significant first, with at least 8 zero bytes after the last cell. */
  guint32 count;
  guint32 capacity;
} FxCells;

FxCells *fx_cells_new (guint32 capacity);
FxCells *fx_cells_new_from_bits (const guint8 *bits, guint32 count);
FxCells *fx_cells_ref (const FxCells *self);
void fx_cells_unref (FxCells *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (FxCells, fx_cells_unref)

/* Appends the low @count bits of @value, highest first. @count is at most 32. */
void fx_cells_append (FxCells *self, guint32 value, guint count);
void fx_cells_append_range (FxCells *self, const FxCells *from, FxRange range);
/* Cuts cells off, or adds empty ones. */
void fx_cells_resize (FxCells *self, guint32 count);
void fx_cells_set (FxCells *self, guint32 cell, gboolean value);
guint32 fx_cells_count_ones (const FxCells *self);
gboolean fx_cells_are_blank (const FxCells *self);
gboolean fx_cells_equal (const FxCells *a, const FxCells *b);
/* The last 32 cells, with the newest in bit 0. */
guint32 fx_cells_history (const FxCells *self);
/* Half as many cells, each of which has a transition if either of its two had one. */
FxCells *fx_cells_halve (const FxCells *self);
/* Makes room for @count cells in all. */
void fx_cells_reserve (FxCells *self, guint32 count);

static inline gboolean
fx_cells_get (const FxCells *self, guint32 cell)
{
  return self->bits[cell >> 3] >> (7 - (cell & 7)) & 1;
}

/* At least 57 cells from @cell, in the high bits. */
static inline guint64
fx_cells_peek (const FxCells *self, guint32 cell)
{
  guint64 word;

  memcpy (&word, self->bits + (cell >> 3), sizeof word);
  return GUINT64_FROM_BE (word) << (cell & 7);
}

/* The first of these packs the even bits of @word together, and the second spreads them out again. */
static inline guint32
fx_bits_gather (guint64 word)
{
  word &= 0x5555555555555555;
  word = (word | word >> 1) & 0x3333333333333333;
  word = (word | word >> 2) & 0x0f0f0f0f0f0f0f0f;
  word = (word | word >> 4) & 0x00ff00ff00ff00ff;
  word = (word | word >> 8) & 0x0000ffff0000ffff;
  return (guint32) (word | word >> 16);
}
static inline guint64
fx_bits_spread (guint32 bits)
{
  guint64 word = (bits | (guint64) bits << 16) & 0x0000ffff0000ffff;

  word = (word | word << 8) & 0x00ff00ff00ff00ff;
  word = (word | word << 4) & 0x0f0f0f0f0f0f0f0f;
  word = (word | word << 2) & 0x3333333333333333;
  return (word | word << 1) & 0x5555555555555555;
}

/* __builtin_popcountll() is a slow call unless the whole program is built for the POPCNT instruction. */
static inline guint
fx_bits_count (guint64 word)
{
  word -= word >> 1 & 0x5555555555555555;
  word = (word & 0x3333333333333333) + (word >> 2 & 0x3333333333333333);
  return (guint) (((word + (word >> 4)) & 0x0f0f0f0f0f0f0f0f) * 0x0101010101010101 >> 56);
}

/* Appends in a tight loop. Reserve the room first, and give the cells the writer's count afterwards. */
typedef struct
{
  guint8 *bits;
  guint64 recent; /* The latest cells, with the newest in bit 0. */
  guint32 count;
} FxCellWriter;

static inline FxCellWriter
fx_cells_start_writing (FxCells *self)
{
  return (FxCellWriter){ self->bits, fx_cells_history (self), self->count };
}

/* @count is from 1 to 56, and @cells has no higher bits. */
static inline void
fx_cell_writer_put (FxCellWriter *self, guint64 cells, guint count)
{
  guint64 word;

  self->recent = self->recent << count | cells;
  word = GUINT64_TO_BE (self->recent << (64 - count - self->count % 8));
  memcpy (self->bits + self->count / 8, &word, sizeof word);
  self->count += count;
}

/* One revolution as a head meets it: positions past its end run on into the next. */
typedef struct FxCellStream FxCellStream;
struct FxCellStream
{
  const FxCells *cells;
  const FxCellStream *next; /* Itself if the track has one revolution; NULL where the recording stops. */
  /* Set if the cells are decoded lazily. Call it before reading a stream that was reached through `next`. */
  void (*restore) (const FxCellStream *self);
};

#define FX_NO_CELL G_MAXUINT32

/* Whether the recording lasts until @end. */
gboolean fx_stream_reaches (const FxCellStream *self, guint32 end);
/* Returns the revolution that holds @cell, or the last one, and makes @cell relative to its start. */
const FxCellStream *fx_stream_seek (const FxCellStream *self, guint32 *cell);
guint32 fx_stream_get_across (const FxCellStream *self, guint32 cell, guint count);

/* 1 to 32 cells, the first highest. Cells after the recording stops are empty. */
static inline guint32
fx_stream_get (const FxCellStream *self, guint32 cell, guint count)
{
  if (G_LIKELY ((guint64) cell + count <= self->cells->count))
    return (guint32) (fx_cells_peek (self->cells, cell) >> (64 - count));
  return fx_stream_get_across (self, cell, count);
}

/* The same for up to 56 cells. */
static inline guint64
fx_stream_get_long (const FxCellStream *self, guint32 cell, guint count)
{
  if (G_LIKELY ((guint64) cell + count <= self->cells->count))
    return fx_cells_peek (self->cells, cell) >> (64 - count);
  return ((guint64) fx_stream_get_across (self, cell, 32) << 32 | fx_stream_get_across (self, cell + 32, 32)) >>
         (64 - count);
}

/* Whether @count cells from @a_cell of @a are the same as those from @b_cell of @b. */
gboolean fx_streams_agree (const FxCellStream *a, guint32 a_cell, const FxCellStream *b, guint32 b_cell, guint32 count);
