/* Reading and writing the numbers in a container, with the bounds checked in one place. */
#pragma once

#include "model/interfaces/fx-format.h"

#include <string.h>

typedef struct
{
  const guint8 *data;
  gsize size;
  gsize pos;
} FxReader;

FxReader fx_reader_for_bytes (GBytes *bytes);
FxReader fx_reader_for_source (const FxSource *source);
static inline gsize
fx_reader_left (const FxReader *self)
{
  return self->size - self->pos;
}
/* The next @count bytes, or NULL with FX_ERROR_TRUNCATED. */
const guint8 *fx_reader_take (FxReader *self, gsize count, GError **error);
/* The same from @offset, without moving. */
const guint8 *fx_reader_peek (const FxReader *self, gsize offset, gsize count, GError **error);
/* Whether the main file has @magic at @offset. */
gboolean fx_source_has_magic (const FxSource *source, gsize offset, const char *magic);
/* Marks the @size bytes that follow a disk as unread, unless they are padding, SIMH's footer or very few. */
void fx_load_check_trailer (FxLoad *load, const guint8 *bytes, gsize size);
/* Warns that the file holds the track at @place again, and marks that as unread. */
void fx_load_warn_repeated (FxLoad *load, FxCylHead place);
/* Keeps whatever is left of @file, after the last track, as the metadata @key, with a warning. */
void fx_load_keep_trailer (FxLoad *load, const FxReader *file, const char *key);

static inline guint16
fx_get_le16 (const guint8 *at)
{
  return (guint16) (at[0] | at[1] << 8);
}
static inline guint16
fx_get_be16 (const guint8 *at)
{
  return (guint16) (at[0] << 8 | at[1]);
}
static inline guint32
fx_get_le32 (const guint8 *at)
{
  return fx_get_le16 (at) | (guint32) fx_get_le16 (at + 2) << 16;
}
static inline guint32
fx_get_be32 (const guint8 *at)
{
  return (guint32) fx_get_be16 (at) << 16 | fx_get_be16 (at + 2);
}
static inline void
fx_set_le16 (guint8 *at, guint value)
{
  at[0] = (guint8) value;
  at[1] = (guint8) (value >> 8);
}
static inline void
fx_set_be16 (guint8 *at, guint value)
{
  at[0] = (guint8) (value >> 8);
  at[1] = (guint8) value;
}
static inline void
fx_set_le32 (guint8 *at, guint32 value)
{
  fx_set_le16 (at, value);
  fx_set_le16 (at + 2, value >> 16);
}
static inline void
fx_set_be32 (guint8 *at, guint32 value)
{
  fx_set_be16 (at, value >> 16);
  fx_set_be16 (at + 2, value);
}

/* Appends @count times @byte, and gives the first of them. The pointer lasts until the next append. */
guint8 *fx_put_run (GByteArray *out, guint8 byte, gsize count);
void fx_put_bytes (GByteArray *out, GBytes *bytes);
static inline void
fx_put_u8 (GByteArray *out, guint value)
{
  fx_put_run (out, (guint8) value, 1);
}
static inline void
fx_put_le16 (GByteArray *out, guint value)
{
  fx_set_le16 (fx_put_run (out, 0, 2), value);
}
static inline void
fx_put_be16 (GByteArray *out, guint value)
{
  fx_set_be16 (fx_put_run (out, 0, 2), value);
}
static inline void
fx_put_le32 (GByteArray *out, guint32 value)
{
  fx_set_le32 (fx_put_run (out, 0, 4), value);
}
static inline void
fx_put_be32 (GByteArray *out, guint32 value)
{
  fx_set_be32 (fx_put_run (out, 0, 4), value);
}
