#include "codecs/encodings/fx-clocked-ring.h"

/* A clock cell belongs to a written bit, but another reading may still fix it. */
enum
{
  CELL_FREE,
  CELL_CLOCK,
  CELL_EMPTY,
  CELL_FLUX
};

struct FxClockedRing
{
  const FxEncoding *encoding;
  guint8 *cells;
  guint32 count;
};

FxClockedRing *
fx_clocked_ring_new (const FxEncoding *encoding, guint32 count)
{
  FxClockedRing *self = g_new (FxClockedRing, 1);

  *self = (FxClockedRing){ encoding, g_malloc0 (count), count };
  return self;
}

void
fx_clocked_ring_free (FxClockedRing *self)
{
  g_free (self->cells);
  g_free (self);
}

static inline guint8 *
cell_at (const FxClockedRing *self, guint32 at)
{
  return &self->cells[at < self->count ? at : at % self->count];
}

static inline guint8
state_for (gboolean value)
{
  return value ? CELL_FLUX : CELL_EMPTY;
}

static inline gboolean
get_bit (const guint8 *bytes, guint32 bit)
{
  return bytes[bit >> 3] >> (7 - (bit & 7)) & 1;
}

/* @at is never 0, since a clock comes first. */
static gboolean
fits (const FxClockedRing *self, guint32 at, gboolean value)
{
  if (*cell_at (self, at) == state_for (!value))
    return FALSE;
  return !value || self->encoding->min_run < 2 ||
         (*cell_at (self, at - 1) != CELL_FLUX && *cell_at (self, at + 1) != CELL_FLUX);
}

gboolean
fx_clocked_ring_fits_bytes (const FxClockedRing *self, guint32 at, const guint8 *bytes, guint32 count)
{
  for (guint32 bit = 0; bit < count * 8; bit++)
    if (!fits (self, at + 2 * bit + 1, get_bit (bytes, bit)))
      return FALSE;
  return TRUE;
}

/* A bit for each of the eight cells from @at on that is in @state, the first highest. */
static inline guint8
match_eight (const FxClockedRing *self, guint32 at, guint8 state)
{
  const guint64 ones = G_GUINT64_CONSTANT (0x0101010101010101);
  guint64 word;

  memcpy (&word, self->cells + at, sizeof word);
  word = GUINT64_FROM_LE (word) ^ (state * ones);
  return (guint8) ((~(word | word >> 1) & ones) * G_GUINT64_CONSTANT (0x8040201008040201) >> 56);
}

/* The same as fits(), for eight cells that lie well inside the ring. */
static inline gboolean
fit_eight (const FxClockedRing *self, guint32 at, guint8 values)
{
  guint8 barred = match_eight (self, at, CELL_EMPTY);

  if (self->encoding->min_run >= 2)
    barred |= match_eight (self, at - 1, CELL_FLUX) | match_eight (self, at + 1, CELL_FLUX);
  return ((values & barred) | (~values & match_eight (self, at, CELL_FLUX))) == 0;
}

gboolean
fx_clocked_ring_fits_cells (const FxClockedRing *self, guint32 at, const FxCells *cells)
{
  guint32 i = 1;

  for (; i + 8 <= cells->count && (guint64) at + i + 9 <= self->count; i += 8)
    if (!fit_eight (self, at + i, (guint8) (fx_cells_peek (cells, i) >> 56)))
      return FALSE;
  for (; i < cells->count; i++)
    if (!fits (self, at + i, fx_cells_get (cells, i)))
      return FALSE;
  return TRUE;
}

static void
put_bit (FxClockedRing *self, guint32 clock, gboolean value)
{
  if (*cell_at (self, clock) == CELL_FREE)
    *cell_at (self, clock) = CELL_CLOCK;
  *cell_at (self, clock + 1) = state_for (value);
}

void
fx_clocked_ring_put_bytes (FxClockedRing *self, guint32 at, const guint8 *bytes, guint32 count)
{
  for (guint32 bit = 0; bit < count * 8; bit++)
    put_bit (self, at + 2 * bit, get_bit (bytes, bit));
}

void
fx_clocked_ring_put_cells (FxClockedRing *self, guint32 at, const FxCells *cells)
{
  for (guint32 i = 1; i < cells->count; i++)
    put_bit (self, at + i - 1, fx_cells_get (cells, i));
}

gboolean
fx_clocked_ring_shows (const FxClockedRing *self, guint32 at, const FxCells *cells)
{
  guint32 seen = 0;

  if (*cell_at (self, at + 1) == CELL_FREE || !fx_clocked_ring_fits_cells (self, at, cells))
    return FALSE;
  for (guint32 i = 0; i < cells->count; i++)
    seen += *cell_at (self, at + i) != CELL_FREE;
  return seen >= cells->count * 3 / 4;
}

gboolean
fx_clocked_ring_is_free (const FxClockedRing *self, guint32 at, guint32 count)
{
  for (guint32 i = 0; i < count; i++)
    if (*cell_at (self, at + i) != CELL_FREE)
      return FALSE;
  return TRUE;
}

void
fx_clocked_ring_put_where_free (FxClockedRing *self, guint32 at, const guint8 *bytes, guint32 count)
{
  for (guint32 bit = 0; bit < count * 8; bit++)
    if (fx_clocked_ring_is_free (self, at + 2 * bit, 2))
      put_bit (self, at + 2 * bit, get_bit (bytes, bit));
}

void
fx_clocked_ring_finish (FxClockedRing *self, guint8 filler)
{
  guint32 bit = 0;

  for (guint32 at = 0; at < self->count; at++)
    if (fx_clocked_ring_is_free (self, at, 2))
      put_bit (self, at++, get_bit (&filler, bit++ & 7));
    else
      bit = 0;
  for (guint32 at = 0; at < self->count; at++)
    if (self->cells[at] < CELL_EMPTY)
      {
        gboolean before = self->cells[at > 0 ? at - 1 : self->count - 1] == CELL_FLUX;

        self->cells[at] =
            state_for (self->encoding->clock (self->encoding, before, *cell_at (self, at + 1) == CELL_FLUX));
      }
}

FxCells *
fx_clocked_ring_cut (const FxClockedRing *self, guint32 at, guint32 count)
{
  FxCells *cells = fx_cells_new (count);

  fx_cells_resize (cells, count);
  for (guint32 i = 0; i < count; i++)
    if (*cell_at (self, at + i) == CELL_FLUX)
      fx_cells_set (cells, i, TRUE);
  return cells;
}
