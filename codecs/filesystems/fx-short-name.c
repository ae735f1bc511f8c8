#include "codecs/filesystems/fx-short-name.h"

gsize
fx_padded_length (const guint8 *text, gsize length)
{
  while (length > 0 && text[length - 1] == ' ')
    length--;
  return length;
}

GString *
fx_short_name_join (const guint8 *field, guint8 mask)
{
  guint8 masked[FX_SHORT_NAME_LENGTH];
  GString *name;
  gsize suffix;

  for (guint i = 0; i < FX_SHORT_NAME_LENGTH; i++)
    masked[i] = field[i] & mask;
  name = g_string_new_len ((const char *) masked, fx_padded_length (masked, FX_STEM_LENGTH));
  suffix = fx_padded_length (masked + FX_STEM_LENGTH, FX_SUFFIX_LENGTH);
  if (suffix > 0)
    g_string_append_len (g_string_append_c (name, '.'), (const char *) masked + FX_STEM_LENGTH, suffix);
  return name;
}

static gboolean
fill_part (const char *text, const char *end, const char *punctuation, guint8 *part, guint room)
{
  gboolean is_exact = TRUE;
  guint length = 0;

  for (; text < end; text++)
    {
      gboolean is_allowed = g_ascii_isalnum (*text) || strchr (punctuation, *text) != NULL;
      gboolean continues_character = (*text & 0xc0) == 0x80;

      is_exact = is_exact && is_allowed && length < room;
      if (length < room && *text != ' ' && *text != '.' && !continues_character)
        part[length++] = is_allowed ? g_ascii_toupper (*text) : '_';
    }
  return is_exact;
}

gboolean
fx_short_name_split (const char *name, const char *punctuation, guint8 *field)
{
  const char *end = name + strlen (name);
  const char *dot = strrchr (name, '.');
  gboolean is_exact;

  if (dot == NULL || dot == name)
    dot = end;
  memset (field, ' ', FX_SHORT_NAME_LENGTH);
  is_exact = fill_part (name, dot, punctuation, field, FX_STEM_LENGTH);
  if (dot < end && !fill_part (dot + 1, end, punctuation, field + FX_STEM_LENGTH, FX_SUFFIX_LENGTH))
    is_exact = FALSE;
  if (field[0] != ' ')
    return is_exact;
  field[0] = '_';
  return FALSE;
}
