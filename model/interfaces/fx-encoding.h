/* How bytes become cells. */
#pragma once

#include "model/surface/fx-track.h"

struct FxEncoding
{
  const char *id;
  const char *name; /* Marked for translation. */
  guint cells_per_byte;
  guint min_run; /* The distances between transitions that the code allows, in cells. */
  guint max_run;
  void (*read) (const FxEncoding *self, const FxCellStream *stream, guint32 cell, guint8 *bytes, gsize count);
  /* Appends, following on from the cells that @out already ends with. */
  void (*write) (const FxEncoding *self, FxCells *out, const guint8 *bytes, gsize count);
  /* In codes that put a clock cell before each data cell: the clock after @history (newest cell lowest). Else NULL. */
  gboolean (*clock) (const FxEncoding *self, guint32 history, gboolean data);
  /* A byte starts at a transition, so empty cells between bytes are skipped. Gaps use that to bring a reader in step.
   */
  gboolean self_syncs;
};

/* Where a reader that has got to @cell starts its next byte. A byte's length with no flux counts as a byte. */
static inline guint32
fx_encoding_find_byte (const FxEncoding *self, const FxCellStream *stream, guint32 cell)
{
  guint32 cells = self->self_syncs ? fx_stream_get (stream, cell, self->cells_per_byte) : 0;

  return cells != 0 ? cell + self->cells_per_byte - g_bit_storage (cells) : cell;
}

void fx_encoding_write_run (const FxEncoding *self, FxCells *out, guint8 byte, gsize count);

/* Whether @cell breaks the code's rules. @is_clock says which kind of cell it is, in codes that have both. */
gboolean fx_encoding_is_violation (const FxEncoding *self, const FxCellStream *stream, guint32 cell, gboolean is_clock);

/* How many of @cells hold a transition too soon, or are still empty after one was due. */
guint fx_encoding_count_bad_runs (const FxEncoding *self, const FxCellStream *stream, FxRange cells);
