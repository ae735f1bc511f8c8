/* After "Beneath Apple DOS", chapter 3, as CiderPress II's "Nibble Image Files" sets it out. */
#include "codecs/encodings/fx-apple-gcr.h"

#define NOT_IN_CODE 0xff

/* No two empty cells in a row. D5 and AA are kept for marks. */
static const guint8 five_bit_nibbles[32] = {
  0xab, 0xad, 0xae, 0xaf, 0xb5, 0xb6, 0xb7, 0xba, 0xbb, 0xbd, 0xbe, 0xbf, 0xd6, 0xd7, 0xda, 0xdb,
  0xdd, 0xde, 0xdf, 0xea, 0xeb, 0xed, 0xee, 0xef, 0xf5, 0xf6, 0xf7, 0xfa, 0xfb, 0xfd, 0xfe, 0xff,
};

/* At most one pair of empty cells, and at least one pair of transitions after the first cell. */
static const guint8 six_bit_nibbles[64] = {
  0x96, 0x97, 0x9a, 0x9b, 0x9d, 0x9e, 0x9f, 0xa6, 0xa7, 0xab, 0xac, 0xad, 0xae, 0xaf, 0xb2, 0xb3,
  0xb4, 0xb5, 0xb6, 0xb7, 0xb9, 0xba, 0xbb, 0xbc, 0xbd, 0xbe, 0xbf, 0xcb, 0xcd, 0xce, 0xcf, 0xd3,
  0xd6, 0xd7, 0xd9, 0xda, 0xdb, 0xdc, 0xdd, 0xde, 0xdf, 0xe5, 0xe6, 0xe7, 0xe9, 0xea, 0xeb, 0xec,
  0xed, 0xee, 0xef, 0xf2, 0xf3, 0xf4, 0xf5, 0xf6, 0xf7, 0xf9, 0xfa, 0xfb, 0xfc, 0xfd, 0xfe, 0xff,
};

guint8
fx_apple_gcr_encode (guint bits, guint value)
{
  return bits == 5 ? five_bit_nibbles[value & 0x1f] : six_bit_nibbles[value & 0x3f];
}

gboolean
fx_apple_gcr_decode (guint bits, guint8 *nibbles, gsize count)
{
  guint8 values[256];
  gboolean is_valid = TRUE;

  memset (values, NOT_IN_CODE, sizeof values);
  for (guint value = 0; value < 1U << bits; value++)
    values[fx_apple_gcr_encode (bits, value)] = value;
  for (gsize i = 0; i < count; i++)
    {
      guint8 value = values[nibbles[i]];

      is_valid = is_valid && value != NOT_IN_CODE;
      nibbles[i] = value != NOT_IN_CODE ? value : 0;
    }
  return is_valid;
}

static void
read_nibbles (const FxEncoding *self, const FxCellStream *stream, guint32 cell, guint8 *bytes, gsize count)
{
  for (gsize i = 0; i < count; i++, cell += FX_NIBBLE_CELLS)
    {
      cell = fx_encoding_find_byte (&fx_encoding_apple_gcr, stream, cell);
      bytes[i] = fx_stream_get (stream, cell, FX_NIBBLE_CELLS);
    }
}

static void
write_nibbles (const FxEncoding *self, FxCells *out, const guint8 *bytes, gsize count)
{
  for (gsize i = 0; i < count; i++)
    fx_cells_append (out, bytes[i], FX_NIBBLE_CELLS);
}

const FxEncoding fx_encoding_apple_gcr = {
  .id = "apple-gcr",
  .name = N_ ("Apple GCR"),
  .cells_per_byte = FX_NIBBLE_CELLS,
  .min_run = 1,
  .max_run = 3,
  .read = read_nibbles,
  .write = write_nibbles,
  .self_syncs = TRUE,
};
