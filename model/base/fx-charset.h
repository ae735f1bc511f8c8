/* The character sets in which bytes are shown as text. */
#pragma once

#include "model/base/fx-base.h"

typedef enum
{
  FX_CHARSET_ASCII,
  FX_CHARSET_HIGH_ASCII,
  FX_CHARSET_CP437,
  FX_CHARSET_PETSCII,
  FX_CHARSET_KOI8,
  FX_CHARSET_EBCDIC,
  FX_CHARSET_MAC_ROMAN,
  FX_CHARSET_SHIFT_JIS,
  FX_N_CHARSETS
} FxCharset;

/* 0 for a byte that is no printable character. */
gunichar fx_charset_decode (FxCharset self, guint8 byte);
/* The same for the character that starts @bytes, of which there are @size. It gives its length in bytes: 1 or 2. */
guint fx_charset_read (FxCharset self, const guint8 *bytes, gsize size, gunichar *character);
/* Where the character starts that has the byte at @offset, in text that starts at @bytes and has @size bytes. */
gsize fx_charset_find_start (FxCharset self, const guint8 *bytes, gsize size, gsize offset);
/* UTF-8 that is safe to show. Bytes that are no printable character are spelt \xNN, as fx_text_escape() does. */
char *fx_charset_dup_text (FxCharset self, const guint8 *bytes, gsize size);
/* Fails on a character that the set lacks. */
GBytes *fx_charset_encode (FxCharset self, const char *text, GError **error);
/* The same number of bytes, with each letter in its other case if the set has that. @text must be in the set. */
GBytes *fx_charset_encode_other_case (FxCharset self, const char *text);

/* FX_N_CHARSETS if there is none. */
FxCharset fx_charset_from_id (const char *id);
