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
/* UTF-8 that is safe to show. Bytes that are no printable character are spelt \xNN, as fx_text_escape() does. */
char *fx_charset_dup_text (FxCharset self, const guint8 *bytes, gsize size);
/* Fails on a character that the set lacks. */
GBytes *fx_charset_encode (FxCharset self, const char *text, GError **error);

/* FX_N_CHARSETS if there is none. */
FxCharset fx_charset_from_id (const char *id);
