#include "model/base/fx-charset.h"

#include "model/base/fx-text.h"

static const struct
{
  const char *id;
  const char *name;
  const char *iconv_name;
} charsets[FX_N_CHARSETS] = {
  { "ascii", N_ ("ASCII") },     { "high-ascii", N_ ("High-Bit ASCII") }, { "cp437", N_ ("CP437"), "CP437" },
  { "petscii", N_ ("PETSCII") }, { "koi8", N_ ("KOI-8"), "KOI8-R" },
};

static gunichar
decode_ascii (guint byte)
{
  return byte >= ' ' && byte <= '~' ? byte : 0;
}

/* The set with both cases, in which file names come out as the machine lists them only if unshifted is upper case. */
static gunichar
decode_petscii (guint byte)
{
  switch (byte)
    {
    case 0x5c:
      return 0xa3; /* Pound sign. */
    case 0x5e:
      return 0x2191; /* Arrows up and left. */
    case 0x5f:
      return 0x2190;
    default:
      return byte >= 0xc1 && byte <= 0xda ? byte - 0xc1 + 'a' : decode_ascii (byte) * (byte < 0x60);
    }
}

static gunichar
convert_byte (FxCharset self, guint byte)
{
  char in = (char) byte;
  g_autofree char *text = charsets[self].iconv_name != NULL
                              ? g_convert (&in, 1, "UTF-8", charsets[self].iconv_name, NULL, NULL, NULL)
                              : NULL;

  if (text != NULL)
    return g_unichar_isprint (g_utf8_get_char (text)) ? g_utf8_get_char (text) : 0;
  if (self == FX_CHARSET_PETSCII)
    return decode_petscii (byte);
  return decode_ascii (self == FX_CHARSET_HIGH_ASCII ? byte & 0x7f : byte);
}

gunichar
fx_charset_decode (FxCharset self, guint8 byte)
{
  static gunichar *tables[FX_N_CHARSETS];

  if (g_once_init_enter (&tables[self]))
    {
      gunichar *table = g_new (gunichar, 256);

      for (guint i = 0; i < 256; i++)
        table[i] = convert_byte (self, i);
      g_once_init_leave (&tables[self], table);
    }
  return tables[self][byte];
}

/* From the top down, so that high-bit ASCII gets its high bit. */
static int
find_byte (FxCharset self, gunichar character)
{
  int byte = 255;

  while (byte >= 0 && fx_charset_decode (self, byte) != character)
    byte--;
  return byte < 0 && character < ' ' ? (int) character : byte;
}

GBytes *
fx_charset_encode (FxCharset self, const char *text, GError **error)
{
  g_autoptr (GByteArray) bytes = g_byte_array_new ();

  for (; *text != '\0'; text = g_utf8_next_char (text))
    {
      int found = find_byte (self, g_utf8_get_char (text));
      guint8 byte = found;

      if (found < 0)
        {
          g_autofree char *shown = fx_text_escape (text, g_utf8_next_char (text) - text);

          return fx_refuse (error, _ ("There is no “%s” in %s"), shown, _ (charsets[self].name));
        }
      g_byte_array_append (bytes, &byte, 1);
    }
  return g_byte_array_free_to_bytes (g_steal_pointer (&bytes));
}

FxCharset
fx_charset_from_id (const char *id)
{
  FxCharset charset = 0;

  while (charset < FX_N_CHARSETS && !g_str_equal (id, charsets[charset].id))
    charset++;
  return charset;
}
