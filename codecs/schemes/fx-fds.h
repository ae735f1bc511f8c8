/* The Famicom Disk System. A block is a sector: its data starts with the block's type, and its number is its
 * position on the side, from 0. */
#pragma once

#include "model/decode/fx-layout.h"
#include "model/surface/fx-disk.h"

#define FX_FDS_SIGNATURE "*NINTENDO-HVC*"
#define FX_FDS_START_MARK 0x80
#define FX_FDS_CRC_SIZE 2
#define FX_FDS_BIT_RATE 96400
/* What a side holds after its lead-in, with gaps, start marks and CRCs. */
#define FX_FDS_SIDE_BYTES 65500

typedef enum
{
  FX_FDS_DISK_INFO = 1,
  FX_FDS_FILE_COUNT,
  FX_FDS_FILE_HEADER,
  FX_FDS_FILE_DATA,
} FxFdsBlockType;

#define FX_FDS_DISK_INFO_SIZE 56
#define FX_FDS_FILE_COUNT_SIZE 2

/* Offsets in the disk info. */
enum
{
  FX_FDS_INFO_SIGNATURE = 1,
  FX_FDS_INFO_GAME = 16,
  FX_FDS_INFO_SIDE = 21,
  FX_FDS_INFO_DISK = 22,
  FX_FDS_INFO_ACTUAL_SIDE = 53,
};

/* Offsets in a file header. */
enum
{
  FX_FDS_HEADER_NUMBER = 1,
  FX_FDS_HEADER_ID = 2,
  FX_FDS_HEADER_NAME = 3,
  FX_FDS_HEADER_ADDRESS = 11,
  FX_FDS_HEADER_FILE_SIZE = 13,
  FX_FDS_HEADER_KIND = 15,
  FX_FDS_HEADER_SIZE = 16,
};

extern const FxScheme fx_scheme_fds;

/* The size of a block of @type after the block @previous, which may be NULL. It is 0 where they do not tell. */
guint32 fx_fds_get_block_size (guint8 type, const FxSectorValues *previous);
/* Where the next start mark with @gap zero bytes before it begins, from @cell on, or FX_NO_CELL. */
guint32 fx_fds_find_start_mark (const FxCellStream *stream, guint32 cell, guint gap);

/* An image packs a side's blocks end to end, with or without their CRCs. Other bytes may follow them. */
typedef struct
{
  guint excess;        /* By how many bytes the side is too long once it has its gaps. */
  gboolean is_cut_off; /* The last block runs past the end. */
} FxFdsFaults;
