/* After "The new floppy subsystem" (MAME), and the RX02 rule as Greaseweazle's codec/ibm/ibm.py states it. */
#include "codecs/encodings/fx-m2fm.h"

#include "codecs/encodings/fx-fm-mfm.h"

#define BYTE_CELLS 16
#define FOUR_ONES 0x1eU        /* The bits 011110, */
#define FOUR_ONES_CELLS 0x222U /* and the cells for the last five of them. */
#define FOUR_ONES_BITS 5

static gboolean
m2fm_clock (const FxEncoding *self, guint32 history, gboolean data)
{
  return (history & 3) == 0 && !data;
}

static void
m2fm_read (const FxEncoding *self, const FxCellStream *stream, guint32 cell, guint8 *bytes, gsize count)
{
  fx_encoding_mfm.read (&fx_encoding_mfm, stream, cell, bytes, count);
}

static void
m2fm_write (const FxEncoding *self, FxCells *out, const guint8 *bytes, gsize count)
{
  guint32 history = fx_cells_history (out);

  for (gsize i = 0; i < count; i++)
    {
      for (guint bit = 8; bit-- > 0;)
        {
          guint32 data = bytes[i] >> bit & 1;

          history = history << 2 | (guint32) m2fm_clock (self, history, (gboolean) data) << 1 | data;
        }
      fx_cells_append (out, history & G_MAXUINT16, BYTE_CELLS);
    }
}

/* Two zeros with no clock between them stand for two ones. */
static void
dec_read (const FxEncoding *self, const FxCellStream *stream, guint32 cell, guint8 *bytes, gsize count)
{
  guint32 carry = 0;

  for (gsize i = 0; i < count; i++, cell += BYTE_CELLS)
    {
      guint32 cells = fx_stream_get (stream, cell, BYTE_CELLS + 2) | (i + 1 == count);
      guint32 seconds = ~(cells | cells >> 1 | cells >> 2) & 0x5555;

      bytes[i] = fx_fm_mfm_gather ((cells | seconds | seconds << 2) >> 2 | carry);
      carry = (seconds & 1) << (BYTE_CELLS - 2);
    }
}

/* The six bits from @bit on. Those past the end count as ones. */
static guint
peek_bits (const guint8 *bytes, gsize count, gsize bit)
{
  guint pair = bytes[bit / 8] << 8 | (bit / 8 + 1 < count ? bytes[bit / 8 + 1] : 0xff);

  return pair >> (10 - bit % 8) & 0x3f;
}

static void
dec_write (const FxEncoding *self, FxCells *out, const guint8 *bytes, gsize count)
{
  guint previous = fx_cells_history (out) & 1;

  for (gsize bit = 0; bit < count * 8; bit++)
    {
      guint data = peek_bits (bytes, count, bit) >> FOUR_ONES_BITS;

      fx_cells_append (out, (guint) (!previous && !data) << 1 | data, 2);
      previous = data;
      for (; peek_bits (bytes, count, bit) == FOUR_ONES; bit += FOUR_ONES_BITS)
        fx_cells_append (out, FOUR_ONES_CELLS, 2 * FOUR_ONES_BITS);
    }
}

const FxEncoding fx_encoding_m2fm = {
  .id = "m2fm",
  .name = N_ ("M2FM"),
  .cells_per_byte = BYTE_CELLS,
  .min_run = 2,
  .max_run = 5,
  .read = m2fm_read,
  .write = m2fm_write,
  .clock = m2fm_clock,
};

const FxEncoding fx_encoding_dec_mfm = {
  .id = "dec-mfm",
  .name = N_ ("DEC modified MFM"),
  .cells_per_byte = BYTE_CELLS,
  .min_run = 2,
  .max_run = 4,
  .read = dec_read,
  .write = dec_write,
};
