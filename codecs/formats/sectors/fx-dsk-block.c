#include "codecs/formats/sectors/fx-dsk-block.h"

#include "codecs/formats/sectors/fx-dsk-private.h"

#include "codecs/schemes/ibm/fx-ibm-build.h"
#include "codecs/schemes/ibm/fx-ibm-describe.h"
#include "model/decode/fx-decode.h"
#include "model/decode/fx-layout.h"

/* An entry of the Sector Information List. */
enum
{
  ENTRY_ST1 = FX_IBM_ID_SIZE,
  ENTRY_ST2,
  ENTRY_LENGTH,
  ENTRY_SIZE = 8
};

/* The uPD765's status bits. */
enum
{
  ST1_NO_MARK = 0x01,
  ST1_NO_SECTOR = 0x04,
  ST1_CRC = 0x20,
  ST1_ERRORS = ST1_NO_MARK | ST1_NO_SECTOR | ST1_CRC,
  ST2_NO_MARK = 0x01,
  ST2_CRC = 0x20,
  ST2_DELETED = 0x40
};

enum
{
  RATE_UNKNOWN,
  RATE_DOUBLE,
  RATE_HIGH,
  RATE_EXTRA
};
enum
{
  MODE_FM = 1,
  MODE_MFM
};

#define USUAL_GAP 0x4e
#define SHORT_8K_CODE 6
#define SHORT_8K_SIZE 0x1800 /* What a standard file stores of an 8K sector. */
#define SINGLE_COPY_TAG 123  /* SAMdisk adds this byte where gap data would pass for copies. */
#define THREE_16K_COPIES 0xc000

static const char *
get_origin_id (gboolean extended)
{
  return extended ? "edsk" : "dsk";
}

static gsize
round_up (gsize size)
{
  return (size + FX_DSK_UNIT - 1) / FX_DSK_UNIT * FX_DSK_UNIT;
}

static gsize
get_header_size (guint count)
{
  return round_up (FX_DSK_TRACK_LIST + count * ENTRY_SIZE);
}

static guint8 *
get_entry (const FxDskBlock *self, guint index)
{
  return self->bytes->data + FX_DSK_TRACK_LIST + index * ENTRY_SIZE;
}

/* Offsets count 16 cells at the MFM rate, so an FM byte is two. */
static guint
get_offset_scale (const FxIbmTrack *records)
{
  return records->scheme == &fx_scheme_ibm_fm ? 2 : 1;
}

FxDskBlock *
fx_dsk_block_new (gboolean extended)
{
  FxDskBlock *self = g_new (FxDskBlock, 1);

  *self = (FxDskBlock){ extended, g_byte_array_new (), g_byte_array_new () };
  return self;
}

void
fx_dsk_block_free (FxDskBlock *self)
{
  g_byte_array_unref (self->bytes);
  g_byte_array_unref (self->offsets);
  g_free (self);
}

gboolean
fx_dsk_block_has_header (const FxDskBlock *self)
{
  return self->bytes->len >= FX_DSK_TRACK_LIST &&
         self->bytes->len >= FX_DSK_TRACK_LIST + fx_dsk_block_count (self) * ENTRY_SIZE;
}

static void
read_status (FxIbmRecord *record, const guint8 *entry, guint32 length)
{
  record->bad_data = (entry[ENTRY_ST2] & ST2_CRC) != 0;
  /* The controller sets both bits for an error in the data. */
  record->bad_id = (entry[ENTRY_ST1] & ST1_CRC) && !record->bad_data;
  record->mark = entry[ENTRY_ST2] & ST2_DELETED ? FX_IBM_MARK_DELETED : FX_IBM_MARK_DATA;
  if ((entry[ENTRY_ST2] & ST2_NO_MARK) || (length == 0 && !record->bad_data))
    fx_ibm_record_set_no_data (record, NULL, 0);
  if (record->mark == 0 && !(entry[ENTRY_ST1] & ST1_ERRORS) && !(entry[ENTRY_ST2] & ST2_NO_MARK))
    record->troubles |= FX_IBM_NO_BYTES;
}

static void
write_status (guint8 *entry, const FxIbmRecord *record)
{
  entry[ENTRY_ST1] = record->bad_id || record->bad_data ? ST1_CRC : 0;
  entry[ENTRY_ST2] = record->bad_data && !record->bad_id ? ST2_CRC : 0;
  if (record->mark == FX_IBM_MARK_DELETED || record->mark == FX_IBM_MARK_DELETED + 1)
    entry[ENTRY_ST2] |= ST2_DELETED;
  if (record->mark == 0)
    {
      entry[ENTRY_ST1] |= record->bad_id ? 0 : ST1_NO_MARK;
      entry[ENTRY_ST2] |= ST2_NO_MARK;
    }
}

gboolean
fx_dsk_block_lacks_lengths (const FxDskBlock *self)
{
  gsize stated = 0, implied = 0;

  for (guint i = 0; i < fx_dsk_block_count (self); i++)
    {
      const guint8 *entry = get_entry (self, i);

      stated += fx_get_le16 (entry + ENTRY_LENGTH);
      if (fx_get_le16 (entry + ENTRY_LENGTH) == 0 && !(entry[ENTRY_ST2] & ST2_NO_MARK))
        implied += fx_ibm_get_size (entry[FX_IBM_N]);
    }
  stated += get_header_size (fx_dsk_block_count (self));
  return self->extended && implied > 0 && round_up (stated) < self->bytes->len && stated + implied <= self->bytes->len;
}

/* Where each sector's bytes lie in the block. They may lie past its end. */
static FxRange *
locate_sectors (const FxDskBlock *self)
{
  guint count = fx_dsk_block_count (self), code = self->bytes->data[FX_DSK_TRACK_SIZE_CODE];
  gboolean by_code = fx_dsk_block_lacks_lengths (self);
  guint32 at = get_header_size (count), slot = fx_ibm_get_size (code);
  FxRange *ranges = g_new0 (FxRange, count + 1);

  if (code == SHORT_8K_CODE && at + count * slot > self->bytes->len)
    slot = SHORT_8K_SIZE;
  for (guint i = 0; i < count; i++)
    {
      const guint8 *entry = get_entry (self, i);
      guint32 length =
          self->extended ? fx_get_le16 (entry + ENTRY_LENGTH) : MIN (slot, fx_ibm_get_size (entry[FX_IBM_N]));

      if (length == 0 && by_code && !(entry[ENTRY_ST2] & ST2_NO_MARK))
        length = fx_ibm_get_size (entry[FX_IBM_N]);
      ranges[i] = (FxRange){ at, at + length };
      at += self->extended ? length : slot;
    }
  return ranges;
}

gsize
fx_dsk_block_count_unclaimed (const FxDskBlock *self)
{
  g_autofree FxRange *ranges = locate_sectors (self);
  guint count = fx_dsk_block_count (self);
  gsize used = round_up (count > 0 ? ranges[count - 1].end : get_header_size (0));
  const guint8 *bytes = self->bytes->data;

  if (!self->extended || used >= self->bytes->len)
    return 0;
  return memcmp (bytes + used, bytes + used + 1, self->bytes->len - used - 1) != 0 ? self->bytes->len - used : 0;
}

static void
read_bytes (FxIbmRecord *record, const FxScheme *scheme, const guint8 *bytes, guint32 length)
{
  guint32 size;
  gboolean has_crc;

  record->size = length;
  size = fx_ibm_record_get_data_size (record);
  has_crc = length >= size + FX_IBM_CRC_SIZE &&
            fx_get_be16 (bytes + size) == fx_ibm_record_compute_crc (record, scheme, bytes);
  if (length > size && length % size == 0 && (record->bad_data || !has_crc))
    fx_ibm_record_set_bytes (record, bytes, size, length / size);
  else if (record->bad_data && length == THREE_16K_COPIES)
    fx_ibm_record_set_bytes (record, bytes, length / 3, 3);
  else if (record->bad_data && length > 2 * size && length % size == 1 && bytes[length - 1] == SINGLE_COPY_TAG)
    fx_ibm_record_set_bytes (record, bytes, length - 1, 1);
  else
    fx_ibm_record_set_bytes (record, bytes, length, 1);

  /* The status cannot tell of bad data after a bad ID, but a stored CRC can. */
  if (record->bad_id && record->size >= size + FX_IBM_CRC_SIZE)
    record->bad_data = !has_crc;
  fx_ibm_record_check_copies (record);
}

/* The bytes of the rate and the mode. Early versions of SAMdisk put them straight after the signature. */
static const guint8 *
find_recording (const FxDskBlock *self)
{
  const guint8 *usual = self->bytes->data + FX_DSK_TRACK_RATE;
  const guint8 *early = self->bytes->data + sizeof FX_DSK_TRACK_SIGNATURE;

  return usual[0] == 0 && usual[1] == 0 && early[0] <= RATE_EXTRA && early[1] <= MODE_MFM && early[2] == 0 ? early
                                                                                                           : usual;
}

static FxIbmTrack *
parse_header (const FxDskBlock *self)
{
  const guint8 *header = self->bytes->data;
  const guint8 *recording = find_recording (self);
  FxIbmTrack *records = fx_ibm_track_new (recording[1] == MODE_FM ? &fx_scheme_ibm_fm : &fx_scheme_ibm_mfm);

  if (recording[0] >= RATE_DOUBLE && recording[0] <= RATE_EXTRA)
    {
      records->rate = 250U << (recording[0] - RATE_DOUBLE);
      records->stored = FX_ASPECT_RATE;
    }
  records->gap = header[FX_DSK_TRACK_GAP];
  records->filler = header[FX_DSK_TRACK_FILLER];
  if (self->offsets->len > 0)
    records->length = fx_get_le16 (self->offsets->data) / get_offset_scale (records);
  return records;
}

FxIbmTrack *
fx_dsk_block_parse (const FxDskBlock *self, gboolean *is_cut)
{
  g_autofree FxRange *ranges = locate_sectors (self);
  FxIbmTrack *records = parse_header (self);
  guint32 size = self->bytes->len;

  *is_cut = FALSE;
  for (guint i = 0; i < fx_dsk_block_count (self) && !*is_cut; i++)
    {
      FxIbmRecord *record;

      *is_cut = ranges[i].end > MAX (size, ranges[i].start);
      if (*is_cut && ranges[i].start >= size)
        break;
      record = fx_ibm_track_add (records, get_entry (self, i));
      read_status (record, get_entry (self, i), fx_range_length (ranges[i]));
      if (self->offsets->len > 0)
        record->offset = fx_get_le16 (self->offsets->data + 2 * (i + 1)) / get_offset_scale (records);
      /* A standard file has a slot for every sector, which may hold anything. */
      if (record->mark == 0 && self->extended && !*is_cut)
        fx_ibm_record_set_no_data (record, self->bytes->data + MIN (ranges[i].start, size),
                                   fx_range_length (ranges[i]));
      if (record->mark == 0 || ranges[i].start >= size)
        continue;
      record->bad_data |= *is_cut && size - ranges[i].start < fx_ibm_get_size (record->id[FX_IBM_N]);
      read_bytes (record, records->scheme, self->bytes->data + ranges[i].start,
                  MIN (ranges[i].end, size) - ranges[i].start);
    }
  return records;
}

/* Whether a lengthened track is rather one of ordinary sectors at a higher density. */
static gboolean
wants_higher_rate (const FxIbmTrack *records)
{
  guint32 total = 0;

  for (guint i = 0; i < records->records->len; i++)
    {
      const FxIbmRecord *record = fx_ibm_track_get (records, i);

      if (!record->bad_data && record->id[FX_IBM_N] < SHORT_8K_CODE)
        total += MIN (record->size, fx_ibm_record_get_data_size (record));
    }
  return records->rate < 1000 && total > fx_ibm_track_get_capacity (records) * 1.2;
}

FxTrack *
fx_dsk_build_track (FxIbmTrack *records, FxIbmTroubles *troubles)
{
  FxTrack *track = fx_ibm_track_build (records, troubles);

  while (!(records->stored & FX_ASPECT_RATE) && (*troubles & FX_IBM_LENGTHENED) && wants_higher_rate (records))
    {
      records->rate *= 2;
      fx_track_unref (track);
      track = fx_ibm_track_build (records, troubles);
    }
  return track;
}

void
fx_dsk_block_attach (const FxDskBlock *self, FxTrack *track)
{
  GByteArray *packed = g_byte_array_new ();
  g_autoptr (GBytes) origin = NULL;

  fx_put_le16 (packed, self->offsets->len);
  g_byte_array_append (packed, self->offsets->data, self->offsets->len);
  g_byte_array_append (packed, self->bytes->data, self->bytes->len);
  origin = g_byte_array_free_to_bytes (packed);
  fx_track_set_origin (track, get_origin_id (self->extended), origin);
}

FxDskBlock *
fx_dsk_block_recall (const FxTrack *track, gboolean extended)
{
  GBytes *origin = track != NULL ? fx_track_get_origin (track, get_origin_id (extended)) : NULL;
  FxDskBlock *self;
  FxReader reader;

  if (origin == NULL)
    return NULL;
  self = fx_dsk_block_new (extended);
  reader = fx_reader_for_bytes (origin);
  reader.pos = 2 + fx_get_le16 (reader.data);
  g_byte_array_append (self->offsets, reader.data + 2, reader.pos - 2);
  g_byte_array_append (self->bytes, reader.data + reader.pos, fx_reader_left (&reader));
  return self;
}

/* In a standard file all sectors of a track have the room of the largest, as far as the block can hold that. */
static guint
choose_size_code (const FxIbmTrack *records, gboolean extended)
{
  guint count = MIN (records->records->len, G_MAXUINT8), code = count > 0 ? 0 : 2;

  for (guint i = 0; i < count; i++)
    {
      const FxIbmRecord *record = fx_ibm_track_get (records, i);

      while (fx_ibm_get_size (code) < MIN (record->size, fx_ibm_get_size (record->id[FX_IBM_N])))
        code++;
    }
  while (!extended && get_header_size (count) + count * fx_ibm_get_size (code) > FX_DSK_MAX_BLOCK)
    code--;
  return code;
}

static guint32
get_stored_length (const FxIbmRecord *record)
{
  guint32 size = fx_ibm_get_size (record->id[FX_IBM_N]);

  /* Gap data must not be mistaken for copies of a weak sector. Its last byte is only a sync byte. */
  if (record->n_copies == 1 && record->size > size && record->size % size == 0)
    return record->size - 1;
  return record->size * record->n_copies;
}

gsize
fx_dsk_measure (const FxIbmTrack *records, gboolean extended)
{
  guint count = MIN (records->records->len, G_MAXUINT8);
  gsize size = get_header_size (count);

  if (!extended)
    return round_up (size + count * fx_ibm_get_size (choose_size_code (records, FALSE)));
  for (guint i = 0; i < count; i++)
    size += get_stored_length (fx_ibm_track_get (records, i));
  return round_up (size);
}

static void
compose_header (FxDskBlock *self, const FxIbmTrack *records)
{
  guint count = MIN (records->records->len, G_MAXUINT8);
  guint8 *header = fx_put_run (self->bytes, 0, get_header_size (count));

  memcpy (header, FX_DSK_TRACK_SIGNATURE, sizeof FX_DSK_TRACK_SIGNATURE);
  header[FX_DSK_TRACK_RATE] = RATE_DOUBLE + records->rate / 500;
  header[FX_DSK_TRACK_MODE] = records->scheme == &fx_scheme_ibm_fm ? MODE_FM : MODE_MFM;
  header[FX_DSK_TRACK_SIZE_CODE] = choose_size_code (records, self->extended);
  header[FX_DSK_TRACK_COUNT] = count;
  header[FX_DSK_TRACK_GAP] = records->gap > 0 ? MIN (records->gap, G_MAXUINT8) : USUAL_GAP;
  header[FX_DSK_TRACK_FILLER] = records->filler;
}

FxDskBlock *
fx_dsk_block_compose (const FxIbmTrack *records, gboolean extended)
{
  FxDskBlock *self = fx_dsk_block_new (extended);
  guint32 slot = fx_ibm_get_size (choose_size_code (records, extended));

  compose_header (self, records);
  for (guint i = 0; i < fx_dsk_block_count (self); i++)
    {
      const FxIbmRecord *record = fx_ibm_track_get (records, i);
      guint32 length =
          extended ? MIN (get_stored_length (record), FX_DSK_MAX_BLOCK - self->bytes->len) : MIN (record->size, slot);

      memcpy (get_entry (self, i), record->id, FX_IBM_ID_SIZE);
      write_status (get_entry (self, i), record);
      g_byte_array_append (self->bytes, record->bytes, length);
      if (extended)
        fx_set_le16 (get_entry (self, i) + ENTRY_LENGTH, length);
      else
        fx_put_run (self->bytes, records->filler, slot - length);
    }
  fx_put_run (self->bytes, 0, round_up (self->bytes->len) - self->bytes->len);
  return self;
}

void
fx_dsk_block_set_offsets (FxDskBlock *self, const FxIbmTrack *records)
{
  guint scale = get_offset_scale (records);
  gboolean is_known = records->records->len >= fx_dsk_block_count (self) && records->length * scale <= G_MAXUINT16;

  g_byte_array_set_size (self->offsets, 0);
  fx_put_le16 (self->offsets, is_known ? records->length * scale : 0);
  for (guint i = 0; i < fx_dsk_block_count (self); i++)
    fx_put_le16 (self->offsets, is_known ? fx_ibm_track_get (records, i)->offset * scale : 0);
}

static void
refresh_bytes (guint8 *bytes, const FxIbmRecord *stored, const FxTrack *track, const FxSector *sector)
{
  const FxLayout *layout = fx_track_get_layout (track);

  for (guint i = 0; i < MIN (stored->n_copies, layout->n_revolutions); i++)
    {
      const FxSector *sector_reading =
          stored->n_copies > 1 ? fx_layout_get_sector_reading (layout, sector->index, i) : sector;

      if (sector_reading != NULL && sector_reading->values.data != NULL)
        fx_ibm_read_on (track, sector_reading, bytes + (gsize) i * stored->size, stored->size);
    }
}

gboolean
fx_dsk_block_refresh (FxDskBlock *self, const FxTrack *track)
{
  gboolean is_cut;
  g_autoptr (FxIbmTrack) stored = fx_dsk_block_parse (self, &is_cut);
  g_autoptr (FxIbmTrack) current = fx_ibm_track_describe (track, FX_IBM_KEEP_DATA);
  g_autoptr (GPtrArray) sectors = fx_ibm_list_sectors (track);
  g_autofree FxRange *ranges = locate_sectors (self);

  if (sectors->len != stored->records->len)
    return FALSE;
  for (guint i = 0; i < sectors->len; i++)
    {
      const FxIbmRecord *before = fx_ibm_track_get (stored, i), *now = fx_ibm_track_get (current, i);

      if ((before->mark == 0) != (now->mark == 0))
        return FALSE;
      memcpy (get_entry (self, i), now->id, FX_IBM_ID_SIZE);
      if (before->mark != now->mark || before->bad_id != now->bad_id || before->bad_data != now->bad_data)
        write_status (get_entry (self, i), now);
      if (before->size > 0)
        refresh_bytes (self->bytes->data + ranges[i].start, before, track, g_ptr_array_index (sectors, i));
    }
  return TRUE;
}
