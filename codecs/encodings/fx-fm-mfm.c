#include "codecs/encodings/fx-fm-mfm.h"

#define CELLS_PER_BYTE 16
#define CLOCK_CELLS G_GUINT64_CONSTANT (0xaaaaaaaaaaaaaaaa)
/* As many bytes as an FxCellWriter takes at once. */
#define WRITE_STRIDE 3

guint8
fx_fm_mfm_gather (guint32 cells)
{
  return (guint8) fx_bits_gather (cells);
}

guint32
fx_fm_mfm_spread (guint8 byte)
{
  return (guint32) fx_bits_spread (byte);
}

/* Reads four bytes at a time for as long as they lie in @cells, and gives their number. */
static gsize
read_words (FxCells cells, guint32 cell, guint8 *bytes, gsize count)
{
  gsize i = 0;

  for (; i + 4 <= count && (guint64) cell + 64 <= cells.count; i += 4, cell += 64)
    {
      guint64 word = fx_cells_peek (&cells, cell) | (guint64) cells.bits[cell / 8 + 8] >> (8 - cell % 8);
      guint32 four = GUINT32_TO_BE (fx_bits_gather (word));

      memcpy (bytes + i, &four, sizeof four);
    }
  return i;
}

static void
read_data_cells (const FxEncoding *self, const FxCellStream *stream, guint32 cell, guint8 *bytes, gsize count)
{
  for (gsize i = 0, taken; i < count; i += taken, cell += taken * CELLS_PER_BYTE)
    {
      if (cell >= stream->cells->count)
        stream = fx_stream_seek (stream, &cell);
      taken = read_words (*stream->cells, cell, bytes + i, count - i);
      if (taken == 0)
        bytes[i + taken++] = fx_fm_mfm_gather (fx_stream_get (stream, cell, CELLS_PER_BYTE));
    }
}

static inline void
put_bits (FxCellWriter *writer, guint32 bits, guint n_bytes, gboolean always_clocks)
{
  guint length = n_bytes * CELLS_PER_BYTE;
  guint64 data = fx_bits_spread (bits);
  guint64 neighbours = always_clocks ? 0 : data << 1 | (writer->recent << length | data) >> 1;

  fx_cell_writer_put (writer, data | (~neighbours & CLOCK_CELLS >> (64 - length)), length);
}

static inline void
write_clocked (FxCells *out, const guint8 *bytes, gsize count, gboolean always_clocks)
{
  FxCellWriter writer;
  gsize i = 0;

  fx_cells_reserve (out, out->count + count * CELLS_PER_BYTE);
  writer = fx_cells_start_writing (out);
  for (; i + WRITE_STRIDE <= count; i += WRITE_STRIDE)
    put_bits (&writer, bytes[i] << 16 | bytes[i + 1] << 8 | bytes[i + 2], WRITE_STRIDE, always_clocks);
  for (; i < count; i++)
    put_bits (&writer, bytes[i], 1, always_clocks);
  out->count = writer.count;
}

static void
fm_write (const FxEncoding *self, FxCells *out, const guint8 *bytes, gsize count)
{
  write_clocked (out, bytes, count, TRUE);
}

static gboolean
fm_clock (const FxEncoding *self, guint32 history, gboolean data)
{
  return TRUE;
}

static void
mfm_write (const FxEncoding *self, FxCells *out, const guint8 *bytes, gsize count)
{
  write_clocked (out, bytes, count, FALSE);
}

static gboolean
mfm_clock (const FxEncoding *self, guint32 history, gboolean data)
{
  return !(history & 1) && !data;
}

const FxEncoding fx_encoding_fm = {
  .id = "fm",
  .name = N_ ("FM"),
  .cells_per_byte = CELLS_PER_BYTE,
  .min_run = 1,
  .max_run = 2,
  .read = read_data_cells,
  .write = fm_write,
  .clock = fm_clock,
};

const FxEncoding fx_encoding_mfm = {
  .id = "mfm",
  .name = N_ ("MFM"),
  .cells_per_byte = CELLS_PER_BYTE,
  .min_run = 2,
  .max_run = 4,
  .read = read_data_cells,
  .write = mfm_write,
  .clock = mfm_clock,
};

static guint8
mirror (guint8 byte)
{
  byte = (guint8) (byte << 4 | byte >> 4);
  byte = (guint8) ((byte & 0x33) << 2 | (byte >> 2 & 0x33));
  return (guint8) ((byte & 0x55) << 1 | (byte >> 1 & 0x55));
}

static void
read_mirrored (const FxEncoding *self, const FxCellStream *stream, guint32 cell, guint8 *bytes, gsize count)
{
  read_data_cells (self, stream, cell, bytes, count);
  for (gsize i = 0; i < count; i++)
    bytes[i] = mirror (bytes[i]);
}

static void
write_mirrored (const FxEncoding *plain, FxCells *out, const guint8 *bytes, gsize count)
{
  guint8 mirrored[256];

  for (gsize done = 0; done < count; done += sizeof mirrored)
    {
      gsize size = MIN (sizeof mirrored, count - done);

      for (gsize i = 0; i < size; i++)
        mirrored[i] = mirror (bytes[done + i]);
      plain->write (plain, out, mirrored, size);
    }
}

static void
fm_lsb_write (const FxEncoding *self, FxCells *out, const guint8 *bytes, gsize count)
{
  write_mirrored (&fx_encoding_fm, out, bytes, count);
}

static void
mfm_lsb_write (const FxEncoding *self, FxCells *out, const guint8 *bytes, gsize count)
{
  write_mirrored (&fx_encoding_mfm, out, bytes, count);
}

const FxEncoding fx_encoding_fm_lsb = {
  .id = "fm-lsb",
  .name = N_ ("FM, low bit first"),
  .cells_per_byte = CELLS_PER_BYTE,
  .min_run = 1,
  .max_run = 2,
  .read = read_mirrored,
  .write = fm_lsb_write,
  .clock = fm_clock,
};

const FxEncoding fx_encoding_mfm_lsb = {
  .id = "mfm-lsb",
  .name = N_ ("MFM, low bit first"),
  .cells_per_byte = CELLS_PER_BYTE,
  .min_run = 2,
  .max_run = 4,
  .read = read_mirrored,
  .write = mfm_lsb_write,
  .clock = mfm_clock,
};
