/* Amstrad DSK and extended DSK, after Kevin Thacker's "Disk image file format" and "Extended DiSK image definition"
 * (cpctech.cpc-live.com/docs/dsk.html and extdsk.html), with John Elliott's and Simon Owen's extensions.
 * Gap data, long track headers and Offset-Info are as SAMdisk writes them. */
#pragma once

#include "codecs/common/fx-container-text.h"
#include "codecs/common/fx-reader.h"
#include "codecs/schemes/ibm/fx-ibm-records.h"

#define FX_DSK_SIGNATURE "MV - CPCEMU Disk-File\r\nDisk-Info\r\n"
#define FX_EDSK_SIGNATURE "EXTENDED CPC DSK File\r\nDisk-Info\r\n"
#define FX_DSK_TRACK_SIGNATURE "Track-Info\r\n"
#define FX_DSK_TRACK_TAG_SIZE 10 /* Real files spell only this much of the tag correctly. */
#define FX_DSK_OFFSETS_SIGNATURE "Offset-Info\r\n"
#define FX_DSK_OFFSETS_HEADER_SIZE 15
#define FX_DSK_UNIT 256 /* Headers and tracks are multiples of it. */
#define FX_DSK_MAX_BLOCK 0xff00

/* The Disk Information Block. */
enum
{
  FX_DSK_CREATOR = 0x22,
  FX_DSK_CREATOR_SIZE = 14,
  FX_DSK_CYLINDERS = 0x30,
  FX_DSK_HEADS,
  FX_DSK_TRACK_SIZE,
  FX_DSK_SIZE_TABLE = 0x34,
  FX_DSK_MAX_TRACKS = FX_DSK_UNIT - FX_DSK_SIZE_TABLE
};

/* The Track Information Block. */
enum
{
  FX_DSK_TRACK_CYLINDER = 0x10,
  FX_DSK_TRACK_HEAD,
  FX_DSK_TRACK_RATE,
  FX_DSK_TRACK_MODE,
  FX_DSK_TRACK_SIZE_CODE,
  FX_DSK_TRACK_COUNT,
  FX_DSK_TRACK_GAP,
  FX_DSK_TRACK_FILLER,
  FX_DSK_TRACK_LIST
};

/* The specification names no character set. The format comes from DOS. */
#define FX_DSK_CHARSET FX_TEXT_CP437

/* Disk metadata. */
#define FX_DSK_META_HEADER(extended) ((extended) ? "edsk.header" : "dsk.header")
#define FX_DSK_META_TRAILER(extended) ((extended) ? "edsk.trailer" : "dsk.trailer")
#define FX_DSK_META_OFFSETS "edsk.offsets" /* The header of the Offset-Info block, if there was one. */

/* A track as the file holds it. */
typedef struct
{
  gboolean extended;
  GByteArray *bytes;   /* From its Track Information Block on. */
  GByteArray *offsets; /* Its part of Offset-Info: its length, then an offset for each sector. May be empty. */
} FxDskBlock;

static inline guint
fx_dsk_block_count (const FxDskBlock *self)
{
  return self->bytes->data[FX_DSK_TRACK_COUNT];
}
