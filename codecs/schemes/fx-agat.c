/* After "Исследование формата дискет АГАТ 840 Кб" (sintech/AGAT), and Oleksandr Kapitanenko's layout that it quotes. */
#include "codecs/schemes/fx-agat.h"

#include "codecs/encodings/fx-fm-mfm.h"
#include "model/decode/fx-scan.h"
#include "model/surface/fx-cells-find.h"

/* 8924 5555 without its first cell, a clock that depends on what came before. The first half alone is sound MFM
 * one cell out of step, so it takes both to mark a field. */
#define DESYNC_TAIL 0x09245555U
#define DATA_MARK 0x6a95U
#define END_MARK 0x5a
#define MARK_SIZE 2
#define DATA_SIZE 256
#define USUAL_VOLUME 254
/* In bytes. Any gap fits in it, but not a sector. */
#define MAX_DISTANCE_TO_DATA 64

guint32
fx_agat_find_desync (const FxCellStream *stream, FxRange within)
{
  guint32 found =
      fx_stream_find (stream, (FxRange){ within.start + 1, within.end + 1 }, DESYNC_TAIL, FX_AGAT_DESYNC_CELLS - 1);

  return found != FX_NO_CELL ? found - 1 : FX_NO_CELL;
}

guint
fx_agat_read_mark (const FxCellStream *stream, guint32 cell)
{
  guint8 mark[MARK_SIZE];

  fx_encoding_mfm.read (&fx_encoding_mfm, stream, cell + FX_AGAT_DESYNC_CELLS, mark, MARK_SIZE);
  return mark[0] << 8 | mark[1];
}

void
fx_agat_write_desync (FxCells *out)
{
  fx_cells_append (out, fx_encoding_mfm.clock (&fx_encoding_mfm, fx_cells_history (out), FALSE), 1);
  fx_cells_append (out, DESYNC_TAIL, FX_AGAT_DESYNC_CELLS - 1);
}

/* A 6502 adds each carry in with the next byte, so the last carry is lost. */
static guint32
agat_checksum (const FxScheme *self, const FxSectorValues *values, FxRecord record)
{
  guint sum = 0;

  for (guint32 i = 0; record == FX_RECORD_DATA && i < values->size; i++)
    sum = (sum & 0xff) + (sum >> 8) + values->data[i];
  return sum & 0xff;
}

static void
agat_encode (const FxScheme *self, const FxSectorValues *values, FxRecord record, FxCells *out)
{
  guint mark = record == FX_RECORD_ID ? FX_AGAT_ADDRESS_MARK : DATA_MARK;

  fx_agat_write_desync (out);
  self->encoding->write (self->encoding, out, (const guint8[]){ mark >> 8, mark & 0xff }, MARK_SIZE);
  if (record == FX_RECORD_ID)
    for (guint i = 0; i < FX_AGAT_ID_SIZE; i++)
      fx_encoding_write_run (self->encoding, out, values->id[i], 1);
  else
    {
      self->encoding->write (self->encoding, out, values->data, values->size);
      fx_encoding_write_run (self->encoding, out, values->checks[record], 1);
    }
  fx_encoding_write_run (self->encoding, out, END_MARK, 1);
}

static guint8
read_byte (FxSector *sector, FxFieldKind kind, FxValue value, const char *name, const FxCellStream *stream,
           guint32 *cell)
{
  return fx_sector_read_field (sector, kind, value, name, stream, cell, 1)->bytes[0];
}

static void
read_record_start (FxSector *sector, FxRecord record, const FxCellStream *stream, guint32 *cell)
{
  const char *name = record == FX_RECORD_ID ? N_ ("Address mark") : N_ ("Data mark");

  sector->record_cells[record] = *cell;
  read_byte (sector, FX_FIELD_MARK, FX_VALUE_NONE, N_ ("Desync"), stream, cell);
  read_byte (sector, FX_FIELD_SYNC, FX_VALUE_NONE, N_ ("Sync"), stream, cell);
  fx_sector_read_field (sector, FX_FIELD_MARK, record == FX_RECORD_ID ? FX_VALUE_NONE : FX_VALUE_MARK, name, stream,
                        cell, MARK_SIZE);
}

static void
read_data_record (FxSector *sector, const FxCellStream *stream, guint32 id_end)
{
  guint32 cell = fx_agat_find_desync (stream, (FxRange){ id_end, id_end + MAX_DISTANCE_TO_DATA * FX_AGAT_BYTE_CELLS });

  if (cell == FX_NO_CELL || fx_agat_read_mark (stream, cell) != DATA_MARK)
    return;
  read_record_start (sector, FX_RECORD_DATA, stream, &cell);
  if (!fx_stream_reaches (stream, cell + (DATA_SIZE + 1) * FX_AGAT_BYTE_CELLS))
    return;
  fx_sector_read_field (sector, FX_FIELD_DATA, FX_VALUE_DATA, N_ ("Data"), stream, &cell, DATA_SIZE);
  fx_sector_set_check (sector, FX_RECORD_DATA,
                       read_byte (sector, FX_FIELD_CHECK, FX_VALUE_DATA_CHECK, N_ ("Checksum"), stream, &cell));
  if (fx_stream_reaches (stream, cell + FX_AGAT_BYTE_CELLS))
    read_byte (sector, FX_FIELD_SYNC, FX_VALUE_NONE, N_ ("End of data"), stream, &cell);
}

static FxSector *
read_sector (const FxScheme *self, const FxCellStream *stream, guint32 cell)
{
  FxSector *sector = fx_sector_new (self);
  guint8 end;

  read_record_start (sector, FX_RECORD_ID, stream, &cell);
  for (guint i = 0; i < FX_AGAT_ID_SIZE; i++)
    sector->values.id[i] = read_byte (sector, FX_FIELD_ID, FX_VALUE_ID_PART + i, self->id_parts[i].name, stream, &cell);
  end = read_byte (sector, FX_FIELD_SYNC, FX_VALUE_NONE, N_ ("End of address"), stream, &cell);
  /* An address has no checksum. Only its last byte can show that it was misread. */
  sector->states[FX_RECORD_ID] = end == END_MARK ? FX_CHECK_UNCHECKED : FX_CHECK_BAD;
  read_data_record (sector, stream, cell);
  return sector;
}

static void
agat_decode (const FxScheme *self, FxScan *scan)
{
  const guint32 address_cells = FX_AGAT_DESYNC_CELLS + (MARK_SIZE + FX_AGAT_ID_SIZE + 1) * FX_AGAT_BYTE_CELLS;
  FxRange within = { 0, scan->stream->cells->count };
  guint32 cell;

  while ((cell = fx_agat_find_desync (scan->stream, within)) != FX_NO_CELL)
    {
      if (fx_agat_read_mark (scan->stream, cell) == FX_AGAT_ADDRESS_MARK &&
          fx_stream_reaches (scan->stream, cell + address_cells) &&
          !fx_scan_keep (scan, scan->sectors, read_sector (self, scan->stream, cell)))
        return;
      within.start = cell + FX_AGAT_DESYNC_CELLS;
    }
}

static const FxIdPart id_parts[FX_AGAT_ID_SIZE] = {
  { "v", N_ ("Volume"), FX_ID_OTHER, 0xff, USUAL_VOLUME },
  { "t", N_ ("Track"), FX_ID_TRACK, 0xff },
  { "r", N_ ("Sector"), FX_ID_NUMBER, 0xff },
};

static const FxMark marks[] = { { DATA_MARK, N_ ("Normal"), FALSE } };

const FxScheme fx_scheme_agat = {
  .id = "agat",
  .name = N_ ("Agat 840K"),
  .encoding = &fx_encoding_mfm,
  .id_parts = id_parts,
  .n_id_parts = G_N_ELEMENTS (id_parts),
  .marks = marks,
  .n_marks = G_N_ELEMENTS (marks),
  .check_name = N_ ("Checksum"),
  .check_bits = { 0, 8 },
  .gap_byte = 0xaa,
  .gaps = { 13, 5, 22 },
  .min_gaps = { 4, 3, 2 },
  .fixed_size = DATA_SIZE,
  .usual_cell_ns = 2000,
  .decode = agat_decode,
  .checksum = agat_checksum,
  .encode = agat_encode,
};
