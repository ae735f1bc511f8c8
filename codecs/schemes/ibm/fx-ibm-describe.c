#include "codecs/schemes/ibm/fx-ibm-describe.h"

#include "codecs/schemes/ibm/fx-ibm-records.h"

#include "codecs/encodings/fx-fm-mfm.h"
#include "model/decode/fx-decode.h"
#include "model/decode/fx-gaps.h"
#include "model/decode/fx-layout.h"

#define MFM_MARK_PREFIX 3
#define MFM_SYNC_SIZE 12
#define FM_SYNC_SIZE 6
#define SHORTEST_FILLER 12

static const FxScheme *
choose_scheme (const FxLayout *layout)
{
  int balance = 0;

  for (guint i = 0; i < layout->sectors->len; i++)
    {
      const FxScheme *scheme = fx_layout_get_sector (layout, i)->scheme;

      balance += (scheme == &fx_scheme_ibm_mfm) - (scheme == &fx_scheme_ibm_fm);
    }
  return balance < 0 ? &fx_scheme_ibm_fm : &fx_scheme_ibm_mfm;
}

GPtrArray *
fx_ibm_list_sectors (const FxTrack *track)
{
  const FxLayout *layout = fx_track_get_layout (track);
  const FxScheme *scheme = choose_scheme (layout);
  GPtrArray *sectors = g_ptr_array_new ();

  for (guint i = 0; i < layout->sectors->len; i++)
    if (fx_layout_get_sector (layout, i)->scheme == scheme)
      g_ptr_array_add (sectors, g_ptr_array_index (layout->sectors, i));
  return sectors;
}

void
fx_ibm_read_on (const FxTrack *track, const FxSector *sector, guint8 *bytes, guint32 count)
{
  const FxCellStream *stream = &fx_layout_get_revolution (fx_track_get_layout (track), sector->revolution)->stream;
  const FxField *data = fx_sector_find_field (sector, FX_VALUE_DATA);
  guint32 cell = data->cells.start + data->size * FX_IBM_BYTE_CELLS * data->step + data->step;

  if (count > 0)
    memcpy (bytes, data->bytes, MIN (count, data->size));
  for (guint32 i = data->size; i < count; i++)
    {
      bytes[i] = 0;
      for (guint bit = 0; bit < 8; bit++, cell += 2 * data->step)
        bytes[i] = bytes[i] << 1 | fx_stream_get (stream, cell, 1);
    }
}

/* A sector, and what follows it in the revolution that read it best. */
typedef struct
{
  const FxTrack *track;
  const FxSector *sector;
  const FxDecodedRevolution *decoded;
  guint32 byte_cells;
  FxRange cells;  /* From the start of its data to the next ID's mark. */
  guint32 extent; /* The same in bytes. */
} Stretch;

static Stretch
measure_stretch (const FxTrack *track, const FxSector *sector)
{
  Stretch self = { track, sector, fx_layout_get_revolution (fx_track_get_layout (track), sector->revolution),
                   FX_IBM_BYTE_CELLS * sector->step };
  guint32 own = sector->record_cells[FX_RECORD_ID];
  guint32 turn = fx_decoded_count_cells (self.decoded);

  self.cells = (FxRange){ fx_sector_find_field (sector, FX_VALUE_DATA)->cells.start, own + turn };
  for (guint i = 0; i < self.decoded->sectors->len; i++)
    {
      guint32 other = ((const FxSector *) g_ptr_array_index (self.decoded->sectors, i))->record_cells[FX_RECORD_ID];

      if (other != FX_NO_CELL)
        self.cells.end = MIN (self.cells.end, other > own ? other : other + turn);
    }
  self.cells.end = MAX (self.cells.end, self.cells.start);
  self.extent = fx_range_length (self.cells) / self.byte_cells;
  return self;
}

/* Whether @byte is what gap or sync can read as after a splice, when the head is off by any number of cells. */
static gboolean
is_usual_filler (const FxScheme *scheme, guint8 byte, gboolean may_be_sync)
{
  g_autoptr (FxCells) gap = fx_cells_new (0);

  fx_scheme_write_gap (scheme, 3, gap);
  for (guint32 shift = 0; shift < FX_IBM_BYTE_CELLS; shift++)
    if (fx_fm_mfm_gather (fx_cells_peek (gap, FX_IBM_BYTE_CELLS + shift) >> (64 - FX_IBM_BYTE_CELLS)) == byte)
      return TRUE;
  return may_be_sync && (byte == 0 || byte == 0xff);
}

/* No ordinary controller formats with another filler, so protections test for one. */
static gboolean
has_odd_filler (const Stretch *self)
{
  g_autofree guint8 *bytes = g_malloc (self->extent);
  guint32 start = self->sector->values.size + FX_IBM_CRC_SIZE, run = 1;

  fx_ibm_read_on (self->track, self->sector, bytes, self->extent);
  for (guint32 i = start + 1; i < self->extent; i++)
    {
      run = bytes[i] == bytes[i - 1] ? run + 1 : 1;
      /* Sync ends a gap, so it is not what a long gap starts with. */
      if (run == SHORTEST_FILLER &&
          !is_usual_filler (self->sector->scheme, bytes[i], i >= start + run || i + run >= self->extent))
        return TRUE;
    }
  return FALSE;
}

static gboolean
has_gap_data (const Stretch *self)
{
  for (guint i = 0; i < self->decoded->fields->len; i++)
    {
      const FxField *field = g_ptr_array_index (self->decoded->fields, i);
      g_autoptr (GArray) found = NULL;

      if (field->kind != FX_FIELD_GAP)
        continue;
      if (!fx_range_contains (self->cells, field->cells.start) &&
          !fx_range_contains (self->cells, field->cells.start + fx_decoded_count_cells (self->decoded)))
        continue;
      found = fx_decoded_find_gap_data (self->decoded, field);
      if (found->len > 0)
        return TRUE;
    }
  return FALSE;
}

static gboolean
has_copy (const FxIbmRecord *record, const guint8 *bytes)
{
  for (guint i = 0; i < record->n_copies; i++)
    if (memcmp (record->bytes + (gsize) i * record->size, bytes, record->size) == 0)
      return TRUE;
  return FALSE;
}

static void
add_copies (FxIbmRecord *record, const Stretch *stretch, guint max_copies)
{
  const FxLayout *layout = fx_track_get_layout (stretch->track);
  const FxSectorValues *best = &stretch->sector->values;

  fx_ibm_record_set_bytes (record, best->data, best->size, 1);
  for (guint i = 0; i < layout->n_revolutions && record->n_copies < max_copies; i++)
    {
      const FxSector *sector_reading = fx_layout_get_sector_reading (layout, stretch->sector->index, i);

      if (sector_reading == NULL || sector_reading->values.data == NULL || sector_reading->values.size != best->size ||
          has_copy (record, sector_reading->values.data))
        continue;
      record->bytes = g_realloc_n (record->bytes, record->n_copies + 1, record->size);
      memcpy (record->bytes + (gsize) record->n_copies++ * record->size, sector_reading->values.data, record->size);
    }
}

static guint32
choose_stored_size (const FxIbmRecord *record, const Stretch *stretch, FxIbmKeep keep)
{
  guint32 size = stretch->sector->values.size;
  guint32 turn = fx_decoded_count_cells (stretch->decoded) / stretch->byte_cells;

  if (record->bad_data && size > stretch->extent)
    return keep == FX_IBM_KEEP_OVERRUNS ? MIN (size, 1U << g_bit_storage (turn)) : stretch->extent;
  if (keep < FX_IBM_KEEP_DATA && stretch->extent > size + FX_IBM_CRC_SIZE &&
      (has_gap_data (stretch) || has_odd_filler (stretch)))
    return stretch->extent;
  return size;
}

static void
describe_data (FxIbmRecord *record, const Stretch *stretch, FxIbmKeep keep)
{
  const GArray *weak = stretch->sector->weak;
  guint32 size = choose_stored_size (record, stretch, keep);

  if (keep < FX_IBM_KEEP_DATA && weak != NULL && weak->len > 0 && g_array_index (weak, FxRange, 0).start < size)
    {
      add_copies (record, stretch, keep == FX_IBM_KEEP_TWO_COPIES ? 2 : FX_IBM_MAX_COPIES);
      return;
    }
  record->bytes = g_malloc (size);
  record->size = size;
  fx_ibm_read_on (stretch->track, stretch->sector, record->bytes, size);
}

static void
describe_sector (FxIbmTrack *self, const FxTrack *track, const FxSector *sector, FxIbmKeep keep)
{
  const guint32 *parts = sector->values.id;
  const guint8 id[] = { parts[FX_IBM_C], parts[FX_IBM_H], parts[FX_IBM_R], parts[FX_IBM_N] };
  FxIbmRecord *record = fx_ibm_track_add (self, id);
  guint32 offset = sector->record_cells[FX_RECORD_ID] / (FX_IBM_BYTE_CELLS * sector->step);

  record->offset = MAX (offset + (self->scheme == &fx_scheme_ibm_mfm ? MFM_MARK_PREFIX : 0), 1);
  record->bad_id = sector->states[FX_RECORD_ID] == FX_CHECK_BAD;
  record->bad_data = sector->states[FX_RECORD_DATA] == FX_CHECK_BAD;
  record->mark = sector->values.data != NULL ? sector->values.mark & ~FX_IBM_TWO_SYNCS : 0;
  if (record->mark != 0)
    {
      Stretch stretch = measure_stretch (track, sector);

      describe_data (record, &stretch, keep);
    }
}

/* The shortest gap between two sectors, or 0 if no two have one. */
static guint
measure_gap (const GPtrArray *sectors)
{
  guint shortest = 0;

  for (guint i = 1; i < sectors->len; i++)
    {
      const FxSector *before = g_ptr_array_index (sectors, i - 1), *after = g_ptr_array_index (sectors, i);
      gint64 cells = (gint64) after->record_cells[FX_RECORD_ID] - before->cells.end;
      gint64 gap = cells / (FX_IBM_BYTE_CELLS * after->step) -
                   (after->scheme == &fx_scheme_ibm_mfm ? MFM_SYNC_SIZE : FM_SYNC_SIZE);

      if (gap > 0 && (shortest == 0 || gap < shortest))
        shortest = gap;
    }
  return shortest;
}

static void
describe_timing (FxIbmTrack *self, const FxLayout *layout, guint step)
{
  double rate = self->scheme->usual_cell_ns * 250 / (fx_layout_get_cell_ns (layout) * step);

  self->rpm = fx_layout_get_rpm (layout) > 330 ? 360 : 300;
  self->length = fx_decoded_count_cells (fx_layout_get_best (layout)) / (FX_IBM_BYTE_CELLS * step);
  if (rate > 700)
    self->rate = 1000;
  else if (rate > 380)
    self->rate = 500;
  else
    self->rate = self->rpm > 300 && rate > 275 ? 300 : 250;
}

FxIbmTrack *
fx_ibm_track_describe (const FxTrack *track, FxIbmKeep keep)
{
  const FxLayout *layout = fx_track_get_layout (track);
  g_autoptr (GPtrArray) sectors = fx_ibm_list_sectors (track);
  FxIbmTrack *self = fx_ibm_track_new (choose_scheme (layout));

  if (sectors->len == 0)
    return self;
  describe_timing (self, layout, ((const FxSector *) g_ptr_array_index (sectors, 0))->step);
  self->gap = measure_gap (sectors);
  for (guint i = 0; i < sectors->len; i++)
    describe_sector (self, track, g_ptr_array_index (sectors, i), keep);
  return self;
}
