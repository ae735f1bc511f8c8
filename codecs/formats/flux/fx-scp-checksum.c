#include "codecs/formats/flux/fx-scp-checksum.h"

#define SUM_BLOCK 256
#define SUM_PART FX_MIB

typedef struct
{
  const guint8 *bytes;
  gsize size;
  int total;
} Sum;

static void
add_part (guint index, gpointer data)
{
  Sum *self = data;
  const guint8 *bytes = self->bytes + index * SUM_PART;
  gsize size = MIN (SUM_PART, self->size - index * SUM_PART);
  guint32 total = 0;

  for (; size >= SUM_BLOCK; size -= SUM_BLOCK, bytes += SUM_BLOCK)
    {
      guint16 sum = 0;

      for (gsize i = 0; i < SUM_BLOCK; i++)
        sum += bytes[i];
      total += sum;
    }
  for (gsize i = 0; i < size; i++)
    total += bytes[i];
  g_atomic_int_add (&self->total, (int) total);
}

guint32
fx_scp_checksum (const guint8 *bytes, gsize size)
{
  Sum sum = { bytes, size };

  fx_parallel_for (size / SUM_PART + 1, add_part, &sum, NULL);
  return (guint32) sum.total;
}
