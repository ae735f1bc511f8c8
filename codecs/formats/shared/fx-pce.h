/* The chunks that the PCE emulator's PRI and PSI files are made of. */
#pragma once

#include "codecs/common/fx-original-bytes.h"

#define FX_PCE_MAX_COMMENT 65535

typedef struct
{
  char id[5];
  const guint8 *data;
  guint32 size;
  FxRange bytes;       /* In the file, with the ID and the CRC. */
  gboolean is_damaged; /* Its CRC is wrong. */
} FxPceChunk;

/* A GArray of the FxPceChunk before the end chunk, the first of which is a header called @magic, of four bytes or more.
 * Text goes into the disk's comment instead. */
GArray *fx_pce_read_chunks (FxLoad *load, const char *magic, GError **error);
static inline gboolean
fx_pce_chunk_is (const FxPceChunk *self, const char *id, guint32 min_size)
{
  return g_str_equal (self->id, id) && self->size >= min_size;
}

/* The header, whose second word is @word, and the comment. */
GByteArray *fx_pce_start (const FxDisk *disk, const char *magic, guint word);
void fx_pce_put_chunk (GByteArray *out, const char *id, const guint8 *data, gsize size);
/* Adds the end chunk, and takes over @out. */
void fx_pce_finish (FxSave *save, GByteArray *out);
