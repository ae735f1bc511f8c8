#include "codecs/encodings/fx-crc.h"

#define SLICE 8

/* Eight steps of the shift register at once: the polynomial has taps at 12, 5 and 0. */
static inline guint16
step_ccitt (guint16 crc, guint8 byte)
{
  guint feedback = (crc >> 8) ^ byte;

  feedback ^= feedback >> 4;
  return (guint16) ((guint) crc << 8 ^ feedback << 12 ^ feedback << 5 ^ feedback);
}

/* What each value of each byte of a slice adds to the CRC at the slice's end. */
typedef struct
{
  guint16 of[SLICE][256];
} Shares;

static const Shares *
get_ccitt_shares (void)
{
  static Shares shares;
  static gsize is_filled;

  if (g_once_init_enter (&is_filled))
    {
      for (guint byte = 0; byte < 256; byte++)
        for (guint at = SLICE; at-- > 0;)
          shares.of[at][byte] = at + 1 == SLICE ? step_ccitt (0, byte) : step_ccitt (shares.of[at + 1][byte], 0);
      g_once_init_leave (&is_filled, TRUE);
    }
  return &shares;
}

guint16
fx_crc_ccitt (guint16 crc, const guint8 *bytes, gsize count)
{
  const Shares *shares = get_ccitt_shares ();

  for (; count >= SLICE; count -= SLICE, bytes += SLICE)
    {
      guint16 rest = 0;

#pragma GCC unroll 8
      for (guint at = 2; at < SLICE; at++)
        rest ^= shares->of[at][bytes[at]];
      crc = rest ^ shares->of[0][bytes[0] ^ crc >> 8] ^ shares->of[1][bytes[1] ^ (crc & 0xff)];
    }
  for (gsize i = 0; i < count; i++)
    crc = step_ccitt (crc, bytes[i]);
  return crc;
}

guint16
fx_crc_kermit (guint16 crc, const guint8 *bytes, gsize count)
{
  for (gsize i = 0; i < count; i++)
    {
      guint feedback = (crc ^ bytes[i]) & 0xff;

      feedback = (feedback ^ feedback << 4) & 0xff;
      crc = (guint16) (crc >> 8 ^ feedback << 8 ^ feedback << 3 ^ feedback >> 4);
    }
  return crc;
}

guint16
fx_crc_arc (guint16 crc, const guint8 *bytes, gsize count)
{
  for (gsize i = 0; i < count; i++)
    {
      guint feedback = (crc ^ bytes[i]) & 0xff;

      crc = (guint16) (crc >> 8 ^ feedback << 6 ^ feedback << 7 ^ (__builtin_parity (feedback) ? 0xc001 : 0));
    }
  return crc;
}
