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
  FX_N_CHARSETS
} FxCharset;

/* 0 for a byte that is no printable character. */
gunichar fx_charset_decode (FxCharset self, guint8 byte);
/* Fails on a character that the set lacks. */
GBytes *fx_charset_encode (FxCharset self, const char *text, GError **error);

/* FX_N_CHARSETS if there is none. */
FxCharset fx_charset_from_id (const char *id);
