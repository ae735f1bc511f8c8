/* After "Исследование формата дискет АГАТ 840 Кб" (sintech/AGAT), and Oleksandr Kapitanenko's layout that it quotes.
 * The other desyncs are those of SAMdisk, and the 880K layout is that of Mikhail Revzin's dsk_tools. */
#include "codecs/schemes/fx-agat.h"

#include "codecs/encodings/fx-fm-mfm.h"
#include "model/decode/fx-scan.h"
#include "model/surface/fx-cells-find.h"

/* The first cell of a desync is a clock that depends on what came before, so it is not compared. */
#define DESYNC_TAIL_CELLS (FX_AGAT_DESYNC_CELLS - 1)
#define DATA_MARK 0x6a95U
#define END_MARK 0x5a
#define MARK_SIZE 2
#define SMALL_SIZE 256
#define LARGE_SIZE 512
#define ADDRESS_CELLS (FX_AGAT_DESYNC_CELLS + (MARK_SIZE + FX_AGAT_ID_SIZE + 1) * FX_AGAT_BYTE_CELLS)
#define DATA_OFFSET (FX_AGAT_DESYNC_CELLS + MARK_SIZE * FX_AGAT_BYTE_CELLS)
#define USUAL_VOLUME 254
/* In bytes. Any gap fits in it, but not a sector. */
#define MAX_DISTANCE_TO_DATA 64

/* Each includes the FF, because 8924 alone is sound MFM one cell out of step. */
static const guint32 desyncs[] = {
  0x89245555, /* As the controller writes it. */
  0x44905555, /* As the converters from AIM and DSK to HFE write it. */
  0x44922d55, /* The controller's, with one cell lost in the FF. */
};

/* How well the bytes after a data field bear out its size. The end mark counts for more, as damage seldom hits it. */
enum
{
  CHECKSUM_FITS = 1,
  END_MARK_FITS = 2,
  BOTH_FIT = CHECKSUM_FITS + END_MARK_FITS
};

/* A sector whose size is yet to be decided. */
typedef struct
{
  guint32 address; /* Where its desyncs start. */
  guint32 data;    /* FX_NO_CELL if it has no data field. */
  gboolean has_room_for_large;
  guint small_fit;
  guint large_fit;
} Candidate;

static guint32
get_desync_tail (guint variant)
{
  return desyncs[variant] & G_MAXINT32;
}

static int
compare_cells (gconstpointer a, gconstpointer b)
{
  return (*(const guint32 *) a > *(const guint32 *) b) - (*(const guint32 *) a < *(const guint32 *) b);
}

GArray *
fx_agat_list_desyncs (const FxCellStream *stream, FxRange within)
{
  GArray *starts = g_array_new (FALSE, FALSE, sizeof (guint32));

  for (guint variant = 0; variant < G_N_ELEMENTS (desyncs); variant++)
    {
      FxRange tails = { within.start + 1, within.end + 1 };

      while ((tails.start = fx_stream_find (stream, tails, get_desync_tail (variant), DESYNC_TAIL_CELLS)) != FX_NO_CELL)
        {
          g_array_append_vals (starts, &(guint32){ tails.start - 1 }, 1);
          tails.start += DESYNC_TAIL_CELLS;
        }
    }
  g_array_sort (starts, compare_cells);
  return starts;
}

static guint
read_desync_variant (const FxCellStream *stream, guint32 cell)
{
  guint variant = G_N_ELEMENTS (desyncs) - 1;

  while (variant > 0 && fx_stream_get (stream, cell + 1, DESYNC_TAIL_CELLS) != get_desync_tail (variant))
    variant--;
  return variant;
}

guint
fx_agat_read_mark (const FxCellStream *stream, guint32 cell)
{
  guint8 mark[MARK_SIZE];

  fx_encoding_mfm.read (&fx_encoding_mfm, stream, cell + FX_AGAT_DESYNC_CELLS, mark, MARK_SIZE);
  return mark[0] << 8 | mark[1];
}

static void
write_desync (FxCells *out, guint variant)
{
  gboolean first_bit = desyncs[variant] >> (DESYNC_TAIL_CELLS - 1) & 1;

  fx_cells_append (out, fx_encoding_mfm.clock (&fx_encoding_mfm, fx_cells_history (out), first_bit), 1);
  fx_cells_append (out, get_desync_tail (variant), DESYNC_TAIL_CELLS);
}

void
fx_agat_write_desync (FxCells *out)
{
  write_desync (out, 0);
}

/* A 6502 adds each carry in with the next byte, so the last carry is lost. */
static guint8
sum_bytes (const guint8 *bytes, guint32 size)
{
  guint sum = 0;

  for (guint32 i = 0; i < size; i++)
    sum = (sum & 0xff) + (sum >> 8) + bytes[i];
  return sum & 0xff;
}

static guint32
agat_checksum (const FxScheme *self, const FxSectorValues *values, FxRecord record)
{
  return record == FX_RECORD_DATA ? sum_bytes (values->data, values->size) : 0;
}

static void
agat_encode (const FxScheme *self, const FxSectorValues *values, FxRecord record, FxCells *out)
{
  guint mark = record == FX_RECORD_ID ? FX_AGAT_ADDRESS_MARK : DATA_MARK;

  write_desync (out, values->sync_variants[record]);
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
  sector->values.sync_variants[record] = read_desync_variant (stream, *cell);
  read_byte (sector, FX_FIELD_MARK, FX_VALUE_NONE, N_ ("Desync"), stream, cell);
  read_byte (sector, FX_FIELD_SYNC, FX_VALUE_NONE, N_ ("Sync"), stream, cell);
  fx_sector_read_field (sector, FX_FIELD_MARK, record == FX_RECORD_ID ? FX_VALUE_NONE : FX_VALUE_MARK, name, stream,
                        cell, MARK_SIZE);
}

static void
read_data_record (FxSector *sector, const FxCellStream *stream, guint32 cell)
{
  guint32 size = sector->scheme->fixed_size;

  read_record_start (sector, FX_RECORD_DATA, stream, &cell);
  if (!fx_stream_reaches (stream, cell + (size + 1) * FX_AGAT_BYTE_CELLS))
    return;
  fx_sector_read_field (sector, FX_FIELD_DATA, FX_VALUE_DATA, N_ ("Data"), stream, &cell, size);
  fx_sector_set_check (sector, FX_RECORD_DATA,
                       read_byte (sector, FX_FIELD_CHECK, FX_VALUE_DATA_CHECK, N_ ("Checksum"), stream, &cell));
  if (fx_stream_reaches (stream, cell + FX_AGAT_BYTE_CELLS))
    read_byte (sector, FX_FIELD_SYNC, FX_VALUE_NONE, N_ ("End of data"), stream, &cell);
}

static FxSector *
read_sector (const FxScheme *self, const FxCellStream *stream, const Candidate *candidate)
{
  FxSector *sector = fx_sector_new (self);
  guint32 cell = candidate->address;
  guint8 end;

  read_record_start (sector, FX_RECORD_ID, stream, &cell);
  for (guint i = 0; i < FX_AGAT_ID_SIZE; i++)
    sector->values.id[i] = read_byte (sector, FX_FIELD_ID, FX_VALUE_ID_PART + i, self->id_parts[i].name, stream, &cell);
  end = read_byte (sector, FX_FIELD_SYNC, FX_VALUE_NONE, N_ ("End of address"), stream, &cell);
  /* An address has no checksum. Only its last byte can show that it was misread. */
  sector->states[FX_RECORD_ID] = end == END_MARK ? FX_CHECK_UNCHECKED : FX_CHECK_BAD;
  if (candidate->data != FX_NO_CELL)
    read_data_record (sector, stream, candidate->data);
  return sector;
}

/* Where the data field of the address at @starts[@index] begins, or FX_NO_CELL. */
static guint32
find_data (const FxCellStream *stream, const GArray *starts, guint index)
{
  guint32 id_end = g_array_index (starts, guint32, index) + ADDRESS_CELLS;
  FxRange reach = { id_end, id_end + MAX_DISTANCE_TO_DATA * FX_AGAT_BYTE_CELLS };
  /* The list stops at the index. */
  g_autoptr (GArray) across = reach.end > stream->cells->count ? fx_agat_list_desyncs (stream, reach) : NULL;
  const GArray *list = across != NULL ? across : starts;

  for (guint i = across != NULL ? 0 : index + 1; i < list->len && g_array_index (list, guint32, i) < reach.end; i++)
    {
      guint32 cell = g_array_index (list, guint32, i);

      if (cell >= reach.start)
        return fx_agat_read_mark (stream, cell) == DATA_MARK ? cell : FX_NO_CELL;
    }
  return FX_NO_CELL;
}

static GArray *
list_candidates (const FxCellStream *stream)
{
  g_autoptr (GArray) starts = fx_agat_list_desyncs (stream, (FxRange){ 0, stream->cells->count });
  GArray *candidates = g_array_new (FALSE, FALSE, sizeof (Candidate));

  /* One more than the limit, so that the scan is marked as cut short. */
  for (guint i = 0; i < starts->len && candidates->len <= FX_MAX_SECTORS; i++)
    {
      guint32 cell = g_array_index (starts, guint32, i);

      if (fx_agat_read_mark (stream, cell) == FX_AGAT_ADDRESS_MARK && fx_stream_reaches (stream, cell + ADDRESS_CELLS))
        g_array_append_vals (candidates, &(Candidate){ cell, find_data (stream, starts, i) }, 1);
    }
  return candidates;
}

static guint
rate_size (const guint8 *bytes, guint32 size)
{
  return (bytes[size] == sum_bytes (bytes, size) ? CHECKSUM_FITS : 0) +
         (bytes[size + 1] == END_MARK ? END_MARK_FITS : 0);
}

static void
rate_candidate (Candidate *self, const FxCellStream *stream, guint32 next_address)
{
  guint8 bytes[LARGE_SIZE + 2];

  if (self->data == FX_NO_CELL)
    return;
  self->has_room_for_large = self->data + DATA_OFFSET + (LARGE_SIZE + 1) * FX_AGAT_BYTE_CELLS <= next_address;
  if (!self->has_room_for_large)
    {
      self->small_fit = BOTH_FIT;
      return;
    }
  fx_encoding_mfm.read (&fx_encoding_mfm, stream, self->data + DATA_OFFSET, bytes, sizeof bytes);
  self->small_fit = rate_size (bytes, SMALL_SIZE);
  self->large_fit = rate_size (bytes, LARGE_SIZE);
}

/* Whether the sectors of the track, taken together, are large ones. */
static gboolean
rate_track (GArray *candidates, const FxCellStream *stream)
{
  Candidate *all = (Candidate *) candidates->data;
  guint small = 0, large = 0;

  for (guint i = 0; i < candidates->len; i++)
    {
      guint32 wrapped = stream->next != NULL ? all[0].address + stream->cells->count : FX_NO_CELL;

      rate_candidate (&all[i], stream, i + 1 < candidates->len ? all[i + 1].address : wrapped);
      small += all[i].small_fit;
      large += all[i].large_fit;
    }
  return large >= MAX (small, END_MARK_FITS);
}

/* Nothing on the disk states the size. A sector has that of its track, unless its own bytes clearly say otherwise. */
static const FxScheme *
choose_scheme (const Candidate *self, gboolean is_large_track)
{
  gboolean is_large = is_large_track ? self->small_fit < BOTH_FIT || self->large_fit >= END_MARK_FITS
                                     : self->large_fit == BOTH_FIT && self->small_fit < END_MARK_FITS;

  return is_large ? &fx_scheme_agat_880 : &fx_scheme_agat;
}

/* One search serves both sizes, so the 880K scheme searches only a track that specifies it. */
static void
agat_decode (const FxScheme *self, FxScan *scan)
{
  g_autoptr (GArray) candidates = NULL;
  gboolean is_large_track;

  if (self != &fx_scheme_agat && !scan->is_scheme_forced)
    return;
  candidates = list_candidates (scan->stream);
  is_large_track = rate_track (candidates, scan->stream);
  for (guint i = 0; i < candidates->len; i++)
    {
      const Candidate *candidate = &g_array_index (candidates, Candidate, i);
      const FxScheme *scheme = scan->is_scheme_forced ? self : choose_scheme (candidate, is_large_track);

      if (!fx_scan_keep (scan, scan->sectors, read_sector (scheme, scan->stream, candidate)))
        return;
    }
}

static const FxIdPart id_parts[FX_AGAT_ID_SIZE] = {
  { "v", N_ ("Volume"), FX_ID_OTHER, 0xff, USUAL_VOLUME },
  { "t", N_ ("Track"), FX_ID_TRACK, 0xff },
  { "r", N_ ("Sector"), FX_ID_NUMBER, 0xff },
};

static const FxMark marks[] = { { DATA_MARK, N_ ("Normal"), FALSE } };

#define AGAT_COMMON                                                                                          \
  .encoding = &fx_encoding_mfm, .id_parts = id_parts, .n_id_parts = G_N_ELEMENTS (id_parts), .marks = marks, \
  .n_marks = G_N_ELEMENTS (marks), .check_name = N_ ("Checksum"), .check_bits = { 0, 8 }, .gap_byte = 0xaa,  \
  .gaps = { 13, 5, 22 }, .min_gaps = { 4, 3, 2 }, .usual_cell_ns = 2000, .decode = agat_decode,              \
  .checksum = agat_checksum, .encode = agat_encode

const FxScheme fx_scheme_agat = {
  .id = "agat",
  .name = N_ ("Agat 840K"),
  .fixed_size = SMALL_SIZE,
  AGAT_COMMON,
};

const FxScheme fx_scheme_agat_880 = {
  .id = "agat-880",
  .name = N_ ("Agat 880K"),
  .fixed_size = LARGE_SIZE,
  AGAT_COMMON,
};
