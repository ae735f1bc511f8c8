/* After "Controller-independent drive emulator data format", from George Wiley's RK05 Emulator. */
#include "codecs/schemes/fx-rk05.h"

#include "codecs/common/fx-reader.h"
#include "codecs/encodings/fx-crc.h"
#include "codecs/encodings/fx-fm-mfm.h"
#include "codecs/schemes/fx-finder.h"
#include "model/surface/fx-cells-find.h"

#define START_BIT_CELLS 0x3U
/* The header word has the cylinder in its high bits. */
#define SPARE_BITS 5
#define CYLINDER_BITS 11
#define WORD_BITS 16
#define USUAL_CELL_NS (1e9 / 1440000 / FX_RK05_BIT_CELLS)

enum
{
  ID_SECTOR,
  ID_CYLINDER
};

void
fx_rk05_write_bits (FxCells *out, const guint8 *bytes, guint32 count)
{
  guint32 end = out->count + count * FX_RK05_BIT_CELLS;

  if (bytes != NULL)
    fx_encoding_fm_lsb.write (&fx_encoding_fm_lsb, out, bytes, (count + 7) / 8);
  else
    fx_encoding_write_run (&fx_encoding_fm, out, 0, (count + 7) / 8);
  fx_cells_resize (out, end);
}

void
fx_rk05_read_bits (const FxCellStream *stream, guint32 cell, guint8 *bytes, guint32 count)
{
  fx_encoding_fm_lsb.read (&fx_encoding_fm_lsb, stream, cell, bytes, (count + 7) / 8);
  if (count % 8 != 0)
    bytes[count / 8] &= (1U << count % 8) - 1;
}

static guint32
find_start_bit (const FxCellStream *stream, FxRange cells)
{
  return fx_stream_find (stream, (FxRange){ cells.start, MAX (cells.end, 1) - 1 }, START_BIT_CELLS, FX_RK05_BIT_CELLS);
}

guint32
fx_rk05_count_bits (const FxScheme *scheme, const FxSectorValues *values)
{
  guint last_bits = 8 - values->tags[0] % 8;

  if (scheme->fixed_size > 0)
    return WORD_BITS + scheme->fixed_size * 8 + WORD_BITS;
  /* A one that was typed into the unrecorded bits lengthens the record. */
  return values->size > 0 ? (values->size - 1) * 8 + MAX (last_bits, g_bit_storage (values->data[values->size - 1]))
                          : 0;
}

void
fx_rk05_write_record (const FxScheme *scheme, const guint8 *bytes, guint32 count, FxCells *out)
{
  fx_cells_append (out, START_BIT_CELLS, FX_RK05_BIT_CELLS);
  fx_rk05_write_bits (out, bytes, count);
  /* Raw bits may end in zeros, so only the splice where writing stopped shows their length: a bit with no clock. */
  if (scheme->fixed_size == 0)
    fx_cells_append (out, 0, FX_RK05_BIT_CELLS);
}

static guint32
rk8e_checksum (const FxScheme *self, const FxSectorValues *values, FxRecord record)
{
  return fx_crc_arc (0, values->data, values->size);
}

static guint32
rk11d_checksum (const FxScheme *self, const FxSectorValues *values, FxRecord record)
{
  guint16 sum = 0;

  for (guint32 i = 0; i + 1 < values->size; i += 2)
    sum += fx_get_le16 (values->data + i);
  return sum;
}

static void
write_word (FxCells *out, guint value)
{
  guint8 bytes[2];

  fx_set_le16 (bytes, value);
  fx_rk05_write_bits (out, bytes, WORD_BITS);
}

static void
encode_words (const FxScheme *self, const FxSectorValues *values, FxRecord record, FxCells *out)
{
  if (record != FX_RECORD_DATA)
    return;
  fx_cells_append (out, START_BIT_CELLS, FX_RK05_BIT_CELLS);
  write_word (out, values->id[ID_CYLINDER] << SPARE_BITS | values->tags[0] % (1U << SPARE_BITS));
  self->encoding->write (self->encoding, out, values->data, values->size);
  write_word (out, values->checks[record]);
}

static void
encode_raw (const FxScheme *self, const FxSectorValues *values, FxRecord record, FxCells *out)
{
  if (record == FX_RECORD_DATA)
    fx_rk05_write_record (self, values->data, fx_rk05_count_bits (self, values), out);
}

typedef struct
{
  FxSector *sector;
  const FxCellStream *stream;
  guint32 cell;
  guint32 end; /* The next hole. */
} Cursor;

static const FxField *
read_field (Cursor *at, FxFieldKind kind, FxValue value, const char *name, guint32 bits)
{
  FxRange cells = { at->cell, at->cell + bits * FX_RK05_BIT_CELLS };
  FxField *field = fx_sector_add_field (at->sector, kind, value, name, cells, NULL, (bits + 7) / 8);

  field->low_byte_first = TRUE;
  fx_rk05_read_bits (at->stream, at->cell, field->bytes, bits);
  at->cell = cells.end;
  return field;
}

static void
read_words (Cursor *at)
{
  FxSector *sector = at->sector;
  const FxScheme *scheme = sector->scheme;

  if (at->cell + fx_rk05_count_bits (scheme, &sector->values) * FX_RK05_BIT_CELLS > at->end)
    return;
  sector->values.tags[0] = read_field (at, FX_FIELD_ID, FX_VALUE_TAGS, N_ ("Spare bits"), SPARE_BITS)->bytes[0];
  sector->values.id[ID_CYLINDER] = fx_field_get_number (
      read_field (at, FX_FIELD_ID, FX_VALUE_ID_PART + ID_CYLINDER, N_ ("Cylinder"), CYLINDER_BITS));
  sector->states[FX_RECORD_ID] = FX_CHECK_UNCHECKED;
  read_field (at, FX_FIELD_DATA, FX_VALUE_DATA, N_ ("Data"), scheme->fixed_size * 8);
  fx_sector_set_check (
      sector, FX_RECORD_DATA,
      fx_field_get_number (read_field (at, FX_FIELD_CHECK, FX_VALUE_DATA_CHECK, scheme->check_name, WORD_BITS)));
}

/* With no splice, the bits run on to the next hole. */
static void
read_raw (Cursor *at)
{
  guint32 room = (at->end - at->cell) / FX_RK05_BIT_CELLS;
  guint32 after_splice = room;
  guint32 bits;

  while (after_splice > 0 &&
         fx_stream_get (at->stream, at->cell + (after_splice - 1) * FX_RK05_BIT_CELLS, FX_RK05_BIT_CELLS) != 0)
    after_splice--;
  bits = after_splice > 0 ? after_splice - 1 : room;
  at->sector->values.tags[0] = (8 - bits % 8) % 8;
  at->sector->states[FX_RECORD_DATA] = FX_CHECK_UNCHECKED;
  read_field (at, FX_FIELD_DATA, FX_VALUE_DATA, N_ ("Raw bits"), bits);
  if (after_splice > 0)
    read_field (at, FX_FIELD_MARK, FX_VALUE_NONE, N_ ("End of write"), 1);
}

static void
decode_hole (const FxScheme *self, FxScan *scan, guint hole, FxRange cells)
{
  Cursor at = { NULL, scan->stream, find_start_bit (scan->stream, cells), cells.end };

  if (at.cell == FX_NO_CELL)
    {
      fx_finder_add_gap (scan, N_ ("No sector"), cells);
      return;
    }
  fx_finder_add_gap (scan, N_ ("Preamble"), (FxRange){ cells.start, at.cell });
  at.sector = fx_sector_new (self);
  at.sector->record_cells[FX_RECORD_DATA] = at.cell;
  read_field (&at, FX_FIELD_MARK, FX_VALUE_NONE, N_ ("Start bit"), 1);
  if (self->fixed_size > 0)
    read_words (&at);
  else
    read_raw (&at);
  at.sector->values.id[ID_SECTOR] = hole;
  g_ptr_array_add (scan->sectors, at.sector);
  fx_finder_add_gap (scan, N_ ("Postamble"), (FxRange){ at.cell, cells.end });
}

static void
rk05_decode (const FxScheme *self, FxScan *scan)
{
  for (guint hole = 0; hole < scan->holes; hole++)
    decode_hole (self, scan, hole,
                 (FxRange){ scan->hole_cells[hole],
                            hole + 1 < scan->holes ? scan->hole_cells[hole + 1] : scan->stream->cells->count });
}

/* Raw bits have only the first. */
static const FxIdPart id_parts[] = {
  [ID_SECTOR] = { "r", N_ ("Sector"), FX_ID_NUMBER, 0xff },
  [ID_CYLINDER] = { "c", N_ ("Cylinder"), FX_ID_CYLINDER, (1U << CYLINDER_BITS) - 1 },
};

#define RK05_SCHEME_COMMON                                                                            \
  .encoding = &fx_encoding_fm_lsb, .id_parts = id_parts, .no_autodetect = TRUE, .gaps = { 27, 0, 0 }, \
  .min_gaps = { 16, 0, 0 }, .usual_cell_ns = USUAL_CELL_NS, .decode = rk05_decode

const FxScheme fx_scheme_rk8e = {
  .id = "rk8e",
  .name = N_ ("RK8-E"),
  .n_id_parts = G_N_ELEMENTS (id_parts),
  .check_name = N_ ("CRC"),
  .check_bits = { 0, WORD_BITS },
  .word_bits = 12,
  .fixed_size = FX_RK05_WORDS * 12 / 8,
  .checksum = rk8e_checksum,
  .encode = encode_words,
  RK05_SCHEME_COMMON,
};

const FxScheme fx_scheme_rk11d = {
  .id = "rk11d",
  .name = N_ ("RK11-D"),
  .n_id_parts = G_N_ELEMENTS (id_parts),
  .check_name = N_ ("Checksum"),
  .check_bits = { 0, WORD_BITS },
  .word_bits = 16,
  .fixed_size = FX_RK05_WORDS * 2,
  .checksum = rk11d_checksum,
  .encode = encode_words,
  RK05_SCHEME_COMMON,
};

const FxScheme fx_scheme_rk05_raw = {
  .id = "rk05-raw",
  .name = N_ ("RK05 raw bits"),
  .n_id_parts = 1,
  .check_name = N_ ("Checksum"),
  .encode = encode_raw,
  RK05_SCHEME_COMMON,
};
