/* After "The new floppy subsystem" (MAME), and Peter Schepers's G64.TXT. */
#include "codecs/encodings/fx-cbm-gcr.h"

#define GROUP_CELLS 5
#define GROUP_MASK 0x1fU

static const guint8 groups[16] = { 0x0a, 0x0b, 0x12, 0x13, 0x0e, 0x0f, 0x16, 0x17,
                                   0x09, 0x19, 0x1a, 0x1b, 0x0d, 0x1d, 0x1e, 0x15 };

/* Groups outside the code read as 0, apart from a sync's ones, which read as F. */
static const guint8 nibbles[32] = { 0, 0, 0, 0, 0, 0,  0, 0, 0, 8, 0,  1,  0, 12, 4,  5,
                                    0, 0, 2, 3, 0, 15, 6, 7, 0, 9, 10, 11, 0, 13, 14, 15 };

gboolean
fx_cbm_gcr_is_valid (const FxCellStream *stream, FxRange cells)
{
  for (guint32 cell = cells.start; cell < cells.end; cell += GROUP_CELLS)
    {
      guint32 group = fx_stream_get (stream, cell, GROUP_CELLS);

      if (groups[nibbles[group]] != group)
        return FALSE;
    }
  return TRUE;
}

static void
read_groups (const FxEncoding *self, const FxCellStream *stream, guint32 cell, guint8 *bytes, gsize count)
{
  for (gsize i = 0; i < count; i++, cell += FX_CBM_GCR_BYTE_CELLS)
    {
      guint32 cells = fx_stream_get (stream, cell, FX_CBM_GCR_BYTE_CELLS);

      bytes[i] = nibbles[cells >> GROUP_CELLS] << 4 | nibbles[cells & GROUP_MASK];
    }
}

static void
write_groups (const FxEncoding *self, FxCells *out, const guint8 *bytes, gsize count)
{
  for (gsize i = 0; i < count; i++)
    fx_cells_append (out, groups[bytes[i] >> 4] << GROUP_CELLS | groups[bytes[i] & 15], FX_CBM_GCR_BYTE_CELLS);
}

const FxEncoding fx_encoding_commodore_gcr = {
  .id = "commodore-gcr",
  .name = N_ ("Commodore GCR"),
  .cells_per_byte = FX_CBM_GCR_BYTE_CELLS,
  .min_run = 1,
  .max_run = 3,
  .read = read_groups,
  .write = write_groups,
};
