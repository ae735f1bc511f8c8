#include "codecs/controllers/fx-fdc-ibm.h"

#include "codecs/encodings/fx-crc.h"
#include "codecs/encodings/fx-fm-mfm.h"
#include "codecs/schemes/ibm/fx-ibm-records.h"
#include "model/decode/fx-decode.h"
#include "model/surface/fx-cells-find.h"

#define MFM_SYNC_CELLS 0x4489U /* A1 with a clock missing. */
#define MFM_SYNC_COUNT 3
#define FM_MARK_CLOCK 0xc7
#define CRC_START 0xffff
#define NO_MARK (-1)

/* The cells of one revolution, in the density of one sector. */
typedef struct
{
  const FxCellStream *stream;
  gboolean is_fm;
  guint step;
} Separator;

static Separator
get_separator (const FxFdc *self, const FxSector *id)
{
  return (Separator){ &fx_fdc_get_revolution (self, id)->stream, id->scheme == &fx_scheme_ibm_fm, id->step };
}

static guint32
count_cells (const Separator *self, guint32 bytes)
{
  return bytes * FX_IBM_BYTE_CELLS * self->step;
}

/* The 16 cells of a byte. At half the rate, a transition may lie in either cell of a pair. */
static guint32
read_cells (const Separator *self, guint32 cell)
{
  guint32 cells = fx_stream_get (self->stream, cell, count_cells (self, 1));

  return self->step == 1 ? cells : fx_bits_gather (cells | cells >> 1);
}

static void
read_bytes (const Separator *self, guint32 cell, guint8 *bytes, guint32 count)
{
  for (guint32 i = 0; i < count; i++)
    bytes[i] = fx_fm_mfm_gather (read_cells (self, cell + count_cells (self, i)));
}

/* The mark byte after three syncs from @cell on. */
static int
read_mfm_mark (const Separator *self, guint32 cell)
{
  for (guint i = 0; i < MFM_SYNC_COUNT; i++, cell += count_cells (self, 1))
    if (read_cells (self, cell) != MFM_SYNC_CELLS)
      return NO_MARK;
  return fx_fm_mfm_gather (read_cells (self, cell));
}

static gboolean
takes_mark (const FxMarkDetector *self, int found, int wanted)
{
  return found == wanted || (self->ignores_low_bit && found == (wanted ^ 1));
}

static gboolean
takes_data_mark (const FxMarkDetector *self, int mark)
{
  return takes_mark (self, mark, FX_IBM_MARK_DATA) || takes_mark (self, mark, FX_IBM_MARK_DELETED);
}

/* @bytes end in the CRC. */
static FxCheckState
check_record (const Separator *self, guint8 mark, const guint8 *bytes, guint32 count)
{
  const guint8 start[] = { 0xa1, 0xa1, 0xa1, mark };
  guint skipped = self->is_fm ? MFM_SYNC_COUNT : 0;

  return fx_crc_ccitt (fx_crc_ccitt (CRC_START, start + skipped, sizeof start - skipped), bytes, count) == 0
             ? FX_CHECK_OK
             : FX_CHECK_BAD;
}

/* The ID whose bytes begin at @cell, after @mark. */
static FxSector *
read_id (const Separator *self, guint revolution, guint32 cell, guint8 mark)
{
  FxSector *id = fx_sector_new (self->is_fm ? &fx_scheme_ibm_fm : &fx_scheme_ibm_mfm);
  guint8 bytes[FX_IBM_ID_SIZE + FX_IBM_CRC_SIZE];

  read_bytes (self, cell, bytes, sizeof bytes);
  for (guint i = 0; i < FX_IBM_ID_SIZE; i++)
    id->values.id[i] = bytes[i];
  id->values.checks[FX_RECORD_ID] = bytes[FX_IBM_ID_SIZE] << 8 | bytes[FX_IBM_ID_SIZE + 1];
  id->states[FX_RECORD_ID] = check_record (self, mark, bytes, sizeof bytes);
  id->cells = (FxRange){ cell - count_cells (self, self->is_fm ? 1 : MFM_SYNC_COUNT + 1),
                         cell + count_cells (self, sizeof bytes) };
  id->revolution = revolution;
  id->step = self->step;
  return id;
}

static void
add_mfm_ids (GPtrArray *ids, const FxDecodedRevolution *decoded, guint revolution, const FxMarkDetector *detector)
{
  Separator mfm = { &decoded->stream, FALSE, 1 };
  FxRange within = { 0, fx_decoded_count_cells (decoded) };

  while ((within.start = fx_stream_find (mfm.stream, within, MFM_SYNC_CELLS << 16 | MFM_SYNC_CELLS, 32)) !=
             FX_NO_CELL &&
         ids->len < FX_MAX_SECTORS)
    {
      int mark = read_mfm_mark (&mfm, within.start);

      if (takes_mark (detector, mark, FX_IBM_MARK_ID))
        g_ptr_array_add (ids, read_id (&mfm, revolution, within.start + count_cells (&mfm, MFM_SYNC_COUNT + 1), mark));
      within.start++;
    }
}

/* A real controller is set to one density. Ours is not, so it leaves it to the decoder to tell FM's short marks from
 * what only looks like them in other data. */
static void
add_fm_ids (GPtrArray *ids, const FxDecodedRevolution *decoded, guint revolution)
{
  for (guint i = 0; i < decoded->sectors->len; i++)
    {
      const FxSector *sector = g_ptr_array_index (decoded->sectors, i);
      Separator fm = { &decoded->stream, TRUE, sector->step };

      if (sector->scheme == &fx_scheme_ibm_fm)
        g_ptr_array_add (
            ids, read_id (&fm, revolution, sector->record_cells[FX_RECORD_ID] + count_cells (&fm, 1), FX_IBM_MARK_ID));
    }
}

static int
compare_starts (gconstpointer a, gconstpointer b)
{
  return fx_order_angles (&(*(const FxSector *const *) a)->cells.start, &(*(const FxSector *const *) b)->cells.start);
}

/* FALSE if the capture has no more. */
static gboolean
list_next_revolution (FxFdc *self, const FxMarkDetector *detector)
{
  const FxLayout *layout = fx_track_get_layout (self->captured);

  if (self->revolution >= layout->n_revolutions)
    return FALSE;
  g_clear_pointer (&self->ids, g_ptr_array_unref);
  self->ids = g_ptr_array_new_with_free_func ((GDestroyNotify) fx_sector_free);
  add_mfm_ids (self->ids, fx_layout_get_revolution (layout, self->revolution), self->revolution, detector);
  add_fm_ids (self->ids, fx_layout_get_revolution (layout, self->revolution), self->revolution);
  g_ptr_array_sort (self->ids, compare_starts);
  self->revolution++;
  self->next = 0;
  return TRUE;
}

const FxSector *
fx_fdc_next_id (FxFdc *self, const FxMarkDetector *detector)
{
  do
    while (self->ids != NULL && self->next < self->ids->len)
      {
        const FxSector *id = g_ptr_array_index (self->ids, self->next++);
        guint64 start = fx_fdc_locate (self, id, id->cells.start);

        if (start >= fx_drive_get_position (self->drive) && start < self->limit)
          {
            fx_fdc_wait_for_cell (self, id, id->cells.end);
            return id;
          }
      }
  while (list_next_revolution (self, detector));
  fx_drive_turn_to (self->drive, self->limit);
  return NULL;
}

/* An MFM controller commits itself to the first sync that it meets. An FM one passes over marks that it does not know.
 */
static gboolean
starts_mark (const Separator *self, const FxMarkDetector *detector, guint32 cell)
{
  guint32 cells = read_cells (self, cell);

  if (!self->is_fm)
    return cells == MFM_SYNC_CELLS;
  return fx_fm_mfm_gather (cells >> 1) == FM_MARK_CLOCK && takes_data_mark (detector, fx_fm_mfm_gather (cells));
}

gboolean
fx_fdc_find_data_mark (FxFdc *self, const FxMarkDetector *detector, const FxSector *id, FxDataMark *found)
{
  Separator separator = get_separator (self, id);
  FxRange window = separator.is_fm ? detector->fm_window : detector->mfm_window;
  guint32 cell = id->cells.end + count_cells (&separator, window.start - 1);
  guint32 last = id->cells.end + count_cells (&separator, window.end - 1);
  int mark = NO_MARK;

  while (cell <= last && !starts_mark (&separator, detector, cell))
    cell++;
  if (cell <= last)
    mark = separator.is_fm ? fx_fm_mfm_gather (read_cells (&separator, cell)) : read_mfm_mark (&separator, cell);
  *found = (FxDataMark){ cell + count_cells (&separator, separator.is_fm ? 1 : MFM_SYNC_COUNT + 1), mark };
  fx_fdc_wait_for_cell (self, id, cell <= last ? found->cell : last);
  return takes_data_mark (detector, mark);
}

gboolean
fx_data_mark_is_deleted (FxDataMark self)
{
  return (self.mark & ~1) == FX_IBM_MARK_DELETED;
}

FxCheckState
fx_fdc_read_ibm_data (FxFdc *self, const FxSector *id, FxDataMark mark, guint32 size)
{
  Separator separator = get_separator (self, id);
  g_autofree guint8 *bytes = g_malloc (size + FX_IBM_CRC_SIZE);
  FxCheckState check;

  read_bytes (&separator, mark.cell, bytes, size + FX_IBM_CRC_SIZE);
  check = check_record (&separator, mark.mark, bytes, size + FX_IBM_CRC_SIZE);
  fx_fdc_transfer (self, bytes, size);
  fx_fdc_wait_for_cell (self, id, mark.cell + count_cells (&separator, size + FX_IBM_CRC_SIZE));
  fx_fdc_conclude_data (self, check, fx_data_mark_is_deleted (mark));
  return check;
}

/* Whether the decoder read the data after @id well, so that its cells show the rate. */
static gboolean
has_sound_data (const FxFdc *self, const FxSector *id)
{
  const GPtrArray *sectors = fx_fdc_get_revolution (self, id)->sectors;

  for (guint i = 0; i < sectors->len; i++)
    {
      const FxSector *sector = g_ptr_array_index (sectors, i);

      if (sector->record_cells[FX_RECORD_ID] == id->cells.start)
        return sector->states[FX_RECORD_DATA] > FX_CHECK_BAD;
    }
  return FALSE;
}

void
fx_fdc_write_ibm_data (FxFdc *self, const FxSector *id, guint gap, guint32 size, guint8 last)
{
  Separator separator = get_separator (self, id);
  const FxScheme *scheme = id->scheme;
  g_autoptr (FxCells) cells = fx_cells_new (0);

  scheme->write_sync (scheme, FX_RECORD_DATA, cells);
  fx_fdc_encode_data (self, id, size, cells);
  scheme->encoding->write (scheme->encoding, cells, &last, 1);
  fx_fdc_write_cells (self, id, id->cells.end + count_cells (&separator, gap), cells, has_sound_data (self, id));
}
