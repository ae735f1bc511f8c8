/* Cyclic redundancy checks. */
#pragma once

#include <glib.h>

/* Polynomial 0x1021, highest bit first, continuing from @crc. IBM formats start from 0xffff. */
guint16 fx_crc_ccitt (guint16 crc, const guint8 *bytes, gsize count);
/* The same polynomial, lowest bit first. CRC-16/KERMIT starts from 0. */
guint16 fx_crc_kermit (guint16 crc, const guint8 *bytes, gsize count);
/* Polynomial 0x8005, lowest bit first. CRC-16/ARC starts from 0. */
guint16 fx_crc_arc (guint16 crc, const guint8 *bytes, gsize count);
