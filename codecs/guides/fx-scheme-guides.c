#include "codecs/guides/fx-scheme-guides.h"

#include "codecs/encodings/fx-crc.h"
#include "codecs/guides/fx-apple-guides.h"
#include "codecs/schemes/fx-agat.h"
#include "codecs/schemes/fx-amiga.h"
#include "codecs/schemes/fx-apple.h"
#include "codecs/schemes/fx-apple2.h"
#include "codecs/schemes/fx-commodore.h"
#include "codecs/schemes/fx-fds.h"
#include "codecs/schemes/fx-intel.h"
#include "codecs/schemes/fx-mac.h"
#include "codecs/schemes/fx-north-star.h"
#include "codecs/schemes/fx-rk05.h"
#include "codecs/schemes/fx-rx02.h"
#include "codecs/schemes/ibm/fx-ibm.h"

#define LONG_SIZE 4
/* Next to D5 in both of Apple's tables. */
#define NEAREST_NIBBLE 0xd7

/* The scheme's own checksum of data that ends after @count bytes, filled up with zeros to whole words of @unit. */
static guint32
sum_data (const FxScheme *scheme, const guint8 *inputs, guint count, guint unit)
{
  guint32 size = (count + unit - 1) / unit * unit;
  g_autofree guint8 *data = g_malloc0 (size + 1);

  memcpy (data, inputs, count);
  return scheme->checksum (scheme, &(FxSectorValues){ .data = data, .size = size }, FX_RECORD_DATA);
}

static guint32
run_ibm (const guint8 *inputs, guint count)
{
  return fx_crc_ccitt (0xffff, inputs, count);
}

static const FxCheckGuide ibm_crc = { N_ ("The CRC starts from FFFF, and covers the record from its mark on."), run_ibm,
                                      .covers_mark = TRUE, .polynomial = 0x1021 };

static guint32
run_intel (const guint8 *inputs, guint count)
{
  return fx_crc_ccitt (0, inputs, count);
}

static const FxCheckGuide intel_crc = { N_ ("The CRC starts from 0, and covers the record from its mark on."),
                                        run_intel, .covers_mark = TRUE, .polynomial = 0x1021 };

static guint32
run_fds (const guint8 *inputs, guint count)
{
  return fx_crc_kermit (0, inputs, count);
}

static const FxCheckGuide fds_crc = { N_ ("The CRC starts from 0, and covers the record from its mark on."), run_fds,
                                      .covers_mark = TRUE, .polynomial = 0x8408, .is_low_first = TRUE };

static guint32
run_rk8e (const guint8 *inputs, guint count)
{
  return sum_data (&fx_scheme_rk8e, inputs, count, 1);
}

static const FxCheckGuide rk8e_crc = { N_ ("The CRC starts from 0, and covers only the data."), run_rk8e,
                                       .polynomial = 0xa001, .is_low_first = TRUE };

static guint32
run_rk11d (const guint8 *inputs, guint count)
{
  return sum_data (&fx_scheme_rk11d, inputs, count, 2);
}

static FxLabel
work_rk11d (const guint8 *inputs, guint index, guint32 before)
{
  return fx_label_printf ("%04X + %04X", before, (guint) inputs[index] << index % 2 * 8);
}

static const FxCheckGuide rk11d_sum = {
  N_ ("The data’s 16-bit words, each with its low byte first, are added up from 0. The carry is lost."), run_rk11d,
  work_rk11d
};

guint32
fx_guide_run_xor (const guint8 *inputs, guint count)
{
  guint32 sum = 0;

  for (guint i = 0; i < count; i++)
    sum ^= inputs[i];
  return sum;
}

FxLabel
fx_guide_work_xor (const guint8 *inputs, guint index, guint32 before)
{
  return fx_label_printf ("%02X ⊕ %02X", before, inputs[index]);
}

static const FxCheckGuide xor_sum = {
  N_ ("The bytes are XORed together from 0, so two errors in the same bit cancel out."), fx_guide_run_xor,
  fx_guide_work_xor
};

static guint32
run_agat (const guint8 *inputs, guint count)
{
  return sum_data (&fx_scheme_agat, inputs, count, 1);
}

static FxLabel
work_agat (const guint8 *inputs, guint index, guint32 before)
{
  return fx_label_printf ("%02X + %02X + %u", before, inputs[index],
                          (run_agat (inputs, index + 1) - before - inputs[index]) & 1);
}

static const FxCheckGuide agat_sum = { N_ ("The bytes are added up from 0, each with the carry from the step before."),
                                       run_agat, work_agat };

static guint32
run_north_star (const guint8 *inputs, guint count)
{
  return sum_data (&fx_scheme_north_star_fm, inputs, count, 1);
}

static FxLabel
work_north_star (const guint8 *inputs, guint index, guint32 before)
{
  return fx_label_printf ("ROL (%02X ⊕ %02X)", before, inputs[index]);
}

static const FxCheckGuide north_star_sum = {
  N_ ("Each byte is XORed into a sum that starts from 0, which is then rotated left by one bit."), run_north_star,
  work_north_star
};

static guint32
run_amiga (const guint8 *inputs, guint count)
{
  return sum_data (&fx_scheme_amiga, inputs, count, LONG_SIZE);
}

static FxLabel
work_amiga (const guint8 *inputs, guint index, guint32 before)
{
  guint shift = (LONG_SIZE - 1 - index % LONG_SIZE) * 8;

  return fx_label_printf ("%08X ⊕ %08X ⊕ %08X", before, (inputs[index] >> 1 & 0x55U) << shift,
                          (inputs[index] & 0x55U) << shift);
}

static const FxCheckGuide amiga_sum = {
  N_ ("The odd and the even bits are XORed together from 0, in words of 32 cells with their clocks masked out."),
  run_amiga, work_amiga
};

static gboolean
trace_amiga (const FxFieldByte *spot, FxByteTrace *trace)
{
  FxRange byte = { spot->offset, spot->offset + 1 };

  if (!spot->field->is_split)
    return FALSE;
  for (guint pass = 0; pass < 2; pass++)
    fx_cell_group_read_clocked (fx_byte_trace_add_group (trace, fx_field_get_pass_cells (spot->field, byte, pass),
                                                         pass == 0 ? N_ ("Odd bits") : N_ ("Even bits")),
                                spot->stream, 1, 7 - (int) pass, -2);
  trace->rule = N_ ("The odd bits of the whole field come first, and then its even bits, so the two halves of a byte "
                    "lie apart. A mask, a shift and an OR join them, which the blitter does quickly.");
  return TRUE;
}

static const char fm_marks[] =
    N_ ("In FM data, every second cell is a clock, and is 1. A mark leaves out some of its clocks, and has 0 bits as "
        "well. So it cannot pass for data, whichever cells are taken for the clocks.");
static const char mfm_marks[] =
    N_ ("The sync mark is A1 with one clock left out, which gives intervals of 4, 3, 4 and 3 cells. In data, an "
        "interval of 4 always leads from one data cell to another, and one of 3 changes between data and clock cells. "
        "So no data gives 4, 3, 4, wherever its bytes are taken to begin.");
static const char apple_marks[] =
    N_ ("Every address and data field starts with the nibbles D5 AA. The table for data has neither of them, so a "
        "reader that is in step never meets them among the data.");
static const char hole_marks[] =
    N_ ("The mark is ordinary data, and may well occur in a sector. The controller looks for it only in the zeros "
        "that follow the start of a hard sector, and from there on it just counts bits.");

static const char closing[] = N_ ("It closes the record. If it reads wrongly, the reader has slipped on the way.");
static const char padding[] = N_ ("It fills up the record, and means nothing.");
static const char preamble[] =
    N_ ("Zeros after the start of a hard sector let the reader’s clock settle, and allow for "
        "drives whose sensors sit a little differently.");

static const char agat_marks[] =
    N_ ("The desync leaves out a clock, and with the byte after it gives intervals of 4, 3, 3, 3 and 4 cells. In data, "
        "an interval of 4 always leads from one data cell to another, and one of 3 changes between data and clock "
        "cells. So no data has an odd number of 3s between two 4s.");

static const FxFieldGuide mfm_fields[] = {
  { "Index mark", N_ ("It marks the start of the track, and controllers read sectors without it. Its sync, C2 with a "
                      "clock left out, is less safe than A1: data that is one cell out of step can imitate it.") },
  { NULL },
};
static const FxFieldGuide agat_fields[] = {
  { "Sync", N_ ("Its first transition ends the desync, and fixes where bytes begin.") },
  { "End of address", closing },
  { "End of data", closing },
  { NULL },
};
static const FxFieldGuide amiga_fields[] = {
  { "Label", N_ ("These bytes are kept for the file system, beside the data. They are usually 0.") },
  { NULL },
};
static const FxFieldGuide apple_fields[] = {
  { "Address epilogue", closing },
  { "Data epilogue", closing },
  { "Low bits of the data", N_ ("Each of these nibbles has the low bits of several bytes of the data. Select a byte of "
                                "the data to see how it is put together.") },
  { "Tags", N_ ("These bytes are kept for the file system, beside the data. They are usually 0.") },
  { NULL },
};
static const FxFieldGuide commodore_fields[] = {
  { "Sync", N_ ("Ten or more ones in a row make the drive wait. Bytes begin at the next 0.") },
  { "Padding", padding },
  { NULL },
};
static const FxFieldGuide hole_fields[] = {
  { "Preamble", preamble },
  { "Second sync byte", padding },
  { "End of write", N_ ("Writing stopped here, and left a bit without its clock.") },
  { NULL },
};

#define APPLE_GUIDE .mark_rule = apple_marks, .nearest_data = NEAREST_NIBBLE, .fields = apple_fields
#define HOLE_GUIDE .mark_rule = hole_marks, .has_plain_marks = TRUE, .fields = hole_fields

const FxSchemeGuide fx_scheme_guides[] = {
  { &fx_scheme_ibm_fm, { &ibm_crc, &ibm_crc }, fm_marks },
  { &fx_scheme_ibm_mfm, { &ibm_crc, &ibm_crc }, mfm_marks, .fields = mfm_fields },
  { &fx_scheme_amiga, { &amiga_sum, &amiga_sum }, mfm_marks, .fields = amiga_fields, .trace = trace_amiga },
  { &fx_scheme_agat, { NULL, &agat_sum }, agat_marks, .fields = agat_fields },
  { &fx_scheme_agat_880, { NULL, &agat_sum }, agat_marks, .fields = agat_fields },
  { &fx_scheme_intel_m2fm,
    { &intel_crc, &intel_crc },
    N_ ("M2FM never has clocks in two bits running, and a mark has three. They could pass for 1 bits if they were read "
        "one cell out of step, but then the ones of the sync before them would be clocks.") },
  { &fx_scheme_rx02,
    { &ibm_crc, &ibm_crc },
    N_ ("The marks are in FM, at half the rate of the data, and leave out clocks that FM always has. In plain MFM, the "
        "bits 011110 could imitate them, which is why the data has those bits written another way.") },
  { &fx_scheme_commodore,
    { &xor_sum, &xor_sum },
    N_ ("A sync is ten or more ones in a row. The groups of the table are chosen so that, in any order, they give no "
        "more than eight."),
    .fields = commodore_fields },
  { &fx_scheme_apple2_16, { &xor_sum, &fx_check_guide_apple2 }, APPLE_GUIDE, .trace = fx_guide_trace_apple2 },
  { &fx_scheme_apple2_13, { &xor_sum, &fx_check_guide_apple2 }, APPLE_GUIDE, .trace = fx_guide_trace_apple2 },
  { &fx_scheme_mac, { &fx_check_guide_mac_address, &fx_check_guide_mac }, APPLE_GUIDE, .trace = fx_guide_trace_mac },
  { &fx_scheme_fds,
    { NULL, &fds_crc },
    N_ ("The start mark is just the first 1 bit after a gap of zeros, and data may well look the same. The reader "
        "knows "
        "how long each block is, so it looks for a mark only once it is in the next gap."),
    .has_plain_marks = TRUE },
  { &fx_scheme_north_star_fm, { NULL, &north_star_sum }, HOLE_GUIDE },
  { &fx_scheme_north_star_mfm, { NULL, &north_star_sum }, HOLE_GUIDE },
  { &fx_scheme_rk8e, { NULL, &rk8e_crc }, HOLE_GUIDE },
  { &fx_scheme_rk11d, { NULL, &rk11d_sum }, HOLE_GUIDE },
  { &fx_scheme_rk05_raw, { NULL, NULL }, HOLE_GUIDE },
  { NULL },
};
