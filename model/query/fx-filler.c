#include "model/query/fx-filler.h"

#define MAX_PERIOD 40
#define MIN_REPEATS 3
/* A misread fill starts a run of some other byte at no more than one byte in this many. */
#define MISREAD_SHARE 16

/* Tools differ in their punctuation and case, so only the letters are compared.
 *
 *   Greaseweazle   -=[BAD SECTOR]=-
 *   HxC            !! BAD SECTOR !!   !!  MISSING   !!   >MISSING BLOCK<!   <MISSINGSECTOR!>
 *                  <ERROR DATA_CRC T:012 H:0 S:003>, and the same with NO_DATA, NOTFOUND and ACCESS
 *   safecopy       BaDbLoCk
 *   GNU ddrescue   "BAD SECTOR ", in its manual's example of the fill mode
 */
static const char *const markers[] = {
  "BADSECTOR",        "BADBLOCK",        "MISSING",        "MISSINGBLOCK",     "MISSINGSECTOR",
  "UNREADABLESECTOR", "ERRORDATACRCTHS", "ERRORNODATATHS", "ERRORNOTFOUNDTHS", "ERRORACCESSTHS",
};

/* The length of the text that fills @data by repeating, or 0. HxC leaves zeros where the last copy would not fit. */
static guint32
find_period (const guint8 *data, guint32 size)
{
  for (guint i = 0; i < MAX_PERIOD && size > 0 && data[size - 1] == 0; i++)
    size--;
  for (guint32 period = 1; period <= MIN (MAX_PERIOD, size / MIN_REPEATS) && g_ascii_isprint (data[period - 1]);
       period++)
    if (data[period] == data[0] && memcmp (data, data + period, size - period) == 0)
      return period;
  return 0;
}

gboolean
fx_sector_is_marked_unread (const FxSector *self)
{
  guint32 period = self != NULL && self->values.data != NULL ? find_period (self->values.data, self->values.size) : 0;
  char letters[2 * MAX_PERIOD + 1];
  gsize count = 0;

  /* The text is taken twice, because a fill that runs on from the sector before may start anywhere in it. */
  for (guint32 i = 0; i < 2 * period; i++)
    if (g_ascii_isalpha (self->values.data[i]))
      letters[count++] = g_ascii_toupper ((char) self->values.data[i]);
  letters[count] = '\0';
  for (guint i = 0; count > 0 && i < G_N_ELEMENTS (markers); i++)
    if (count == 2 * strlen (markers[i]) && strstr (letters, markers[i]) != NULL)
      return TRUE;
  return FALSE;
}

/* NIBTOOLS fills with the 1541's own pattern, which is 4B and then 01. */
gboolean
fx_sector_is_constant (const FxSector *self)
{
  const guint8 *data = self->values.data;

  return data != NULL && self->values.size > 2 && (data[0] == data[1] || (data[0] == 0x4b && data[1] == 0x01)) &&
         memcmp (data + 1, data + 2, self->values.size - 2) == 0;
}

/* After a slipped cell the rest of a fill reads as another constant, so runs are counted and not bytes. */
gboolean
fx_sector_resembles_fill (const FxSector *self, const FxSector *fill)
{
  const guint8 *data = self->values.data;
  guint32 runs = 0, matches = 0;

  for (guint32 i = 1; i < self->values.size; i++)
    {
      matches += data[i] == fill->values.data[1];
      runs += data[i] != fill->values.data[1] && data[i] != data[i - 1];
    }
  return matches > 0 && runs <= self->values.size / MISREAD_SHARE;
}
