#include "codecs/schemes/fx-fds-side.h"

#include "codecs/common/fx-reader.h"
#include "codecs/schemes/fx-fds.h"
#include "model/decode/fx-decode.h"

/* Enough for more files than a side can count. Whatever follows is kept as stray bytes. */
#define MAX_BLOCKS 600

static const FxScheme *const scheme = &fx_scheme_fds;

/* Leaves @side at the first byte that belongs to no block. */
static GArray *
split_blocks (FxReader *side, gboolean has_crcs, FxFdsFaults *faults)
{
  GArray *blocks = g_array_new (FALSE, FALSE, sizeof (FxSectorValues));
  FxSectorValues block = { 0 };

  while (fx_reader_left (side) > 0 && blocks->len < MAX_BLOCKS)
    {
      guint32 size = fx_fds_get_block_size (side->data[side->pos], &block);
      const guint8 *data = size > 0 ? fx_reader_take (side, size + (has_crcs ? FX_FDS_CRC_SIZE : 0), NULL) : NULL;

      if (data == NULL)
        {
          faults->is_cut_off = size > 0;
          break;
        }
      block = fx_scheme_make_values (scheme, fx_cyl_head (0, 0), blocks->len, data, size);
      if (has_crcs)
        block.checks[FX_RECORD_DATA] = fx_get_le16 (data + size);
      g_array_append_val (blocks, block);
    }
  return blocks;
}

static gsize
trim_zeros (const guint8 *bytes, gsize size)
{
  while (size > 0 && bytes[size - 1] == 0)
    size--;
  return size;
}

static guint
measure_excess (const GArray *blocks)
{
  guint needed = scheme->min_gaps.between;

  for (guint i = 0; i < blocks->len; i++)
    needed += (i > 0 ? scheme->gaps.between : 0) + 1 + g_array_index (blocks, FxSectorValues, i).size + FX_FDS_CRC_SIZE;
  return MAX (needed, FX_FDS_SIDE_BYTES) - FX_FDS_SIDE_BYTES;
}

/* The gaps give way as far as they can. After that, the side grows. */
static void
lay_blocks (const GArray *blocks, guint excess, FxCells *cells)
{
  guint n_gaps = MAX (blocks->len, 2) - 1;
  guint cut = MIN ((excess + n_gaps - 1) / n_gaps, scheme->gaps.between - scheme->min_gaps.between);

  fx_scheme_write_gap (scheme, scheme->gaps.lead_in, cells);
  for (guint i = 0; i < blocks->len; i++)
    {
      fx_scheme_write_gap (scheme, i > 0 ? scheme->gaps.between - cut : 0, cells);
      fx_scheme_write_sector (scheme, &g_array_index (blocks, FxSectorValues, i), 0, cells);
    }
}

FxTrack *
fx_fds_side_unpack (const guint8 *bytes, gsize size, gboolean has_crcs, FxFdsFaults *faults)
{
  guint byte_cells = scheme->encoding->cells_per_byte;
  guint length = scheme->gaps.lead_in + FX_FDS_SIDE_BYTES;
  FxReader side = { bytes, size };
  g_autoptr (GArray) blocks = split_blocks (&side, has_crcs, faults);
  gsize n_stray = trim_zeros (bytes + side.pos, fx_reader_left (&side));
  FxCells *cells = fx_cells_new (length * byte_cells);
  FxTrack *track;

  faults->excess = measure_excess (blocks);
  lay_blocks (blocks, faults->excess, cells);
  /* A copy protection reads stray bytes as it would a block, so they get a gap and a start mark too. */
  if (n_stray > 0)
    {
      fx_scheme_write_gap (scheme, scheme->gaps.between, cells);
      fx_encoding_write_run (scheme->encoding, cells, FX_FDS_START_MARK, 1);
      scheme->encoding->write (scheme->encoding, cells, bytes + side.pos, n_stray);
    }
  fx_scheme_write_gap (scheme, scheme->min_gaps.between, cells);
  fx_scheme_write_gap (scheme, length - MIN (cells->count / byte_cells, length), cells);

  track = fx_track_new_single (fx_revolution_new_cells (cells, (guint64) (cells->count * scheme->usual_cell_ns)));
  track->open_ended = TRUE;
  track->scheme = scheme;
  track->unstored = FX_ASPECTS_NOT_IN_BYTES | FX_ASPECT_GAPS | FX_ASPECT_POSITIONS | FX_ASPECT_MARKS |
                    (has_crcs ? 0 : FX_ASPECT_DATA_CHECKS | FX_ASPECT_STATUS);
  return track;
}

/* What follows the next start mark, as far as it is not noise. */
static void
pack_stray_bytes (const FxDecodedRevolution *decoded, guint32 from, GByteArray *out)
{
  guint byte_cells = scheme->encoding->cells_per_byte;
  guint32 mark = fx_fds_find_start_mark (&decoded->stream, from, scheme->min_gaps.between);
  guint32 end = fx_decoded_count_cells (decoded);
  guint start = out->len;
  guint count;

  if (mark == FX_NO_CELL)
    return;
  for (guint i = 0; i < decoded->fields->len; i++)
    {
      const FxField *field = g_ptr_array_index (decoded->fields, i);

      if (field->kind == FX_FIELD_NOISE && field->cells.end > mark)
        end = MIN (end, field->cells.start);
    }
  count = end > mark + byte_cells ? (end - mark) / byte_cells - 1 : 0;
  scheme->encoding->read (scheme->encoding, &decoded->stream, mark + byte_cells, fx_put_run (out, 0, count), count);
  g_byte_array_set_size (out, start + trim_zeros (out->data + start, count));
}

void
fx_fds_side_pack (const FxTrack *track, gboolean has_crcs, GByteArray *out)
{
  const FxLayout *layout = fx_track_get_layout (track);
  const FxSector *last = NULL;

  for (guint i = 0; i < layout->sectors->len; i++)
    {
      const FxSector *block = fx_layout_get_sector (layout, i);

      if (block->scheme != scheme)
        continue;
      g_byte_array_append (out, block->values.data, block->values.size);
      if (has_crcs)
        fx_put_le16 (out, block->values.checks[FX_RECORD_DATA]);
      last = block;
    }
  if (last != NULL)
    pack_stray_bytes (fx_layout_get_revolution (layout, last->revolution), last->cells.end, out);
  else if (layout->n_revolutions > 0 && track->scheme == scheme)
    pack_stray_bytes (fx_layout_get_best (layout), 0, out);
}

void
fx_fds_set_side (FxDisk *disk, guint side, FxTrack *track)
{
  disk->media.form_factor = FX_FORM_2_8;
  disk->media.spiral = TRUE;
  fx_disk_set_track (disk, fx_cyl_head (0, side), track);
}
