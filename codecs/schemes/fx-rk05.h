/* The sectors of an RK05 pack. After each hole come a preamble of zeros, a start bit and the controller's record.
 * A sector's number is that of its hole, from 0. */
#pragma once

#include "model/interfaces/fx-scheme.h"

#define FX_RK05_BIT_CELLS 2
#define FX_RK05_WORDS 256

/* 256 words of 12 bits, packed lowest bit first into 384 bytes. */
extern const FxScheme fx_scheme_rk8e;
/* 256 words of 16 bits, low byte first. */
extern const FxScheme fx_scheme_rk11d;
/* Any number of bits, unchecked. The first tag says how many bits of the last byte are not recorded. */
extern const FxScheme fx_scheme_rk05_raw;

/* How many bits the scheme's record has after the start bit. */
guint32 fx_rk05_count_bits (const FxScheme *scheme, const FxSectorValues *values);
/* Appends a start bit and @count bits, whatever they mean in @scheme. */
void fx_rk05_write_record (const FxScheme *scheme, const guint8 *bytes, guint32 count, FxCells *out);

/* @bytes have the lowest bit first. NULL writes zeros. */
void fx_rk05_write_bits (FxCells *out, const guint8 *bytes, guint32 count);
void fx_rk05_read_bits (const FxCellStream *stream, guint32 cell, guint8 *bytes, guint32 count);
