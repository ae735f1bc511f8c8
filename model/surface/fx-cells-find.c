#include "model/surface/fx-cells-find.h"

#include "model/base/fx-cpu.h"
#include "model/surface/fx-cells.h"

#define SPAN 5
/* Over fewer cells than this, the tables cost more than they save. */
#define WORTH_TABLES 64

/* Sets of shifts are bytes: bit 0 is a match that starts at the byte's first cell. */
typedef struct
{
  guint64 allows[2]; /* The cells that may be 0, and 1, with the pattern placed PATTERN_AT cells from the top. */
  gboolean has_pair; /* The pattern has transitions in two adjacent cells. */
} Pattern;

#define PATTERN_AT 7

static Pattern
make_pattern (guint32 cells, guint count)
{
  guint64 mask = G_MAXUINT64 << (64 - count) >> PATTERN_AT;
  guint64 ones = (guint64) cells << (64 - count) >> PATTERN_AT;

  return (Pattern){ { ~ones, ones | ~mask }, (ones & ones >> 1) != 0 };
}

/* The shifts at which the cell at @position of the span may have @value. */
static inline guint8
get_shifts (const Pattern *pattern, guint position, guint value)
{
  return (guint8) (pattern->allows[value] >> (56 - position));
}

/* Byte n of an entry has the shifts that the nibble allows in byte n of the span. */
static void
fill_table (const Pattern *pattern, guint first, guint64 *table)
{
  table[0] = G_MAXUINT64;
  for (guint bit = 0; bit < 4; bit++)
    {
      guint64 shifts[2] = { 0 };

      for (guint byte = 0; byte < SPAN; byte++)
        for (guint value = 0; value < 2; value++)
          shifts[value] |= (guint64) get_shifts (pattern, 8 * byte + first + 3 - bit, value) << 8 * byte;
      for (guint low = 0; low < 1U << bit; low++)
        {
          table[low | 1U << bit] = table[low] & shifts[1];
          table[low] &= shifts[0];
        }
    }
}

/* These return the first match that begins within @bytes. */
static guint32
search_plainly (const guint8 *bits, FxRange bytes, const Pattern *pattern)
{
  guint64 high[16], low[16], alive = 0;

  fill_table (pattern, 0, high);
  fill_table (pattern, 4, low);
  for (guint32 byte = bytes.start; byte < bytes.end + SPAN - 1; byte++)
    {
      alive = (alive << 8 | 0xff) & high[bits[byte] >> 4] & low[bits[byte] & 15];
      if (G_UNLIKELY (alive >> 8 * (SPAN - 1) != 0))
        return (byte - (SPAN - 1)) * 8 + __builtin_ctzll (alive >> 8 * (SPAN - 1));
    }
  return FX_NO_CELL;
}

#if FX_HAS_AVX2
#define STRIDE 32

FX_AVX2 static inline __m256i
make_vector_table (const Pattern *pattern, guint position)
{
  const __m256i nibbles =
      _mm256_broadcastsi128_si256 (_mm_setr_epi8 (0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15));
  __m256i table = _mm256_set1_epi8 (-1);

#pragma GCC unroll 4
  for (guint cell = 0; cell < 4; cell++)
    table &= _mm256_blendv_epi8 (_mm256_set1_epi8 ((char) get_shifts (pattern, position + cell, 0)),
                                 _mm256_set1_epi8 ((char) get_shifts (pattern, position + cell, 1)),
                                 _mm256_slli_epi16 (nibbles, (int) (4 + cell)));
  return table;
}

FX_AVX2 static inline __m256i
look_up (const __m256i *tables, const guint8 *bits, gsize byte)
{
  const __m256i nibble = _mm256_set1_epi8 (15);
  __m256i bytes = _mm256_loadu_si256 ((const __m256i *) (bits + byte));

  return _mm256_shuffle_epi8 (tables[2 * byte], _mm256_srli_epi16 (bytes, 4) & nibble) &
         _mm256_shuffle_epi8 (tables[2 * byte + 1], bytes & nibble);
}

#define LEAP (8 * STRIDE)

/* MFM has no neighbouring transitions, so a search of it for the marks of FM and GCR is soon over. This gives the
 * first byte from which a pattern with such a pair might match. */
FX_AVX2 static guint32
skip_pairless (const guint8 *bits, FxRange bytes)
{
  guint32 byte = bytes.start;

  for (; byte + LEAP <= bytes.end; byte += LEAP)
    {
      __m256i pairs = _mm256_setzero_si256 ();

#pragma GCC unroll 8
      for (guint at = 0; at < LEAP; at += STRIDE)
        {
          __m256i cells = _mm256_loadu_si256 ((const __m256i *) (bits + byte + at));
          __m256i next = _mm256_loadu_si256 ((const __m256i *) (bits + byte + at + 1));

          pairs |= cells &
                   _mm256_sub_epi8 (_mm256_add_epi8 (cells, cells), _mm256_cmpgt_epi8 (_mm256_setzero_si256 (), next));
        }
      if (!_mm256_testz_si256 (pairs, pairs))
        break;
    }
  return byte >= bytes.start + SPAN ? byte - SPAN : bytes.start;
}

/* @bytes is at least STRIDE long. The last stride overlaps the one before, rather than reading past the end. */
FX_AVX2 static guint32
search_with_vectors (const guint8 *bits, FxRange bytes, const Pattern *pattern)
{
  __m256i tables[2 * SPAN];

  for (guint i = 0; i < 2 * SPAN; i++)
    tables[i] = make_vector_table (pattern, 4 * i);
  for (guint32 next = bytes.start; next < bytes.end; next += STRIDE)
    {
      guint32 byte = MIN (next, bytes.end - STRIDE);
      __m256i alive =
          look_up (tables, bits + byte, 1) & look_up (tables, bits + byte, 2) & look_up (tables, bits + byte, 3);
      guint8 shifts[STRIDE];
      guint32 found;

      if (G_LIKELY (_mm256_testz_si256 (alive, alive)))
        continue;
      alive &= look_up (tables, bits + byte, 0) & look_up (tables, bits + byte, 4);
      found = ~(guint32) _mm256_movemask_epi8 (_mm256_cmpeq_epi8 (alive, _mm256_setzero_si256 ()));
      if (found == 0)
        continue;
      _mm256_storeu_si256 ((__m256i *) shifts, alive);
      return (byte + __builtin_ctz (found)) * 8 + __builtin_ctz (shifts[__builtin_ctz (found)]);
    }
  return FX_NO_CELL;
}

/* Write splices leave a few such pairs even in MFM, so skipping resumes after each searched stretch. */
FX_AVX2 static guint32
search_near_pairs (const guint8 *bits, FxRange bytes, const Pattern *pattern)
{
  guint32 found = FX_NO_CELL, length = LEAP + STRIDE;

  while (found == FX_NO_CELL && bytes.start < bytes.end)
    {
      FxRange stretch = { MIN (skip_pairless (bits, bytes), bytes.end - STRIDE), bytes.end };

      length = stretch.start > bytes.start ? LEAP + STRIDE : 2 * length;
      stretch.end = MIN (stretch.start + length, bytes.end);
      found = search_with_vectors (bits, stretch, pattern);
      bytes.start = stretch.end;
    }
  return found;
}
#endif

static guint32
search_bytes (const guint8 *bits, FxRange bytes, Pattern pattern)
{
#if FX_HAS_AVX2
  if (fx_range_length (bytes) >= STRIDE && fx_cpu_use_vectors ())
    return (pattern.has_pair ? search_near_pairs : search_with_vectors) (bits, bytes, &pattern);
#endif
  return search_plainly (bits, bytes, &pattern);
}

static guint32
search_cells (const FxCellStream *self, FxRange within, guint32 pattern, guint count)
{
  for (guint32 start = within.start; start < within.end; start += MIN (32, within.end - start))
    {
      guint64 window = (guint64) fx_stream_get (self, start, 32) << 32 | fx_stream_get (self, start + 32, 32);

      for (guint shift = 0; shift < MIN (32, within.end - start); shift++)
        if (window << shift >> (64 - count) == pattern)
          return start + shift;
    }
  return FX_NO_CELL;
}

guint32
fx_stream_find (const FxCellStream *self, FxRange within, guint32 pattern, guint count)
{
  guint32 inside = self->cells->count > count ? MIN (within.end, self->cells->count - count) : 0;
  FxRange bytes = { within.start / 8 + (within.start % 8 != 0), inside / 8 };
  guint32 found;

  if (bytes.end < bytes.start + WORTH_TABLES / 8)
    return search_cells (self, within, pattern, count);
  found = search_cells (self, (FxRange){ within.start, bytes.start * 8 }, pattern, count);
  if (found == FX_NO_CELL)
    found = search_bytes (self->cells->bits, bytes, make_pattern (pattern, count));
  return found != FX_NO_CELL ? found : search_cells (self, (FxRange){ bytes.end * 8, within.end }, pattern, count);
}
