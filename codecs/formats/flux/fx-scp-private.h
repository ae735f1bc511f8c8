/* The parts of the SuperCard Pro format. */
#pragma once

#include "codecs/common/fx-reader.h"
#include "codecs/common/fx-recording.h"

#define FX_SCP_ID "scp"
#define FX_SCP_TICK_NS 25

#define META_HEADER "scp.header"
/* It is set if the file had a 1541's half tracks in consecutive entries. */
#define META_HALF_TRACKS "scp.half-tracks"

enum
{
  HEADER_DISK_TYPE = 4,
  HEADER_REVOLUTIONS,
  HEADER_START_TRACK,
  HEADER_END_TRACK,
  HEADER_FLAGS,
  HEADER_WORD_BITS,
  HEADER_HEADS,
  HEADER_RESOLUTION,
  HEADER_CHECKSUM,
  HEADER_SIZE = 16
};
enum
{
  FLAG_CUED = 1 << 0,
  FLAG_96_TPI = 1 << 1,
  FLAG_360_RPM = 1 << 2,
  FLAG_WRITABLE = 1 << 4,
  FLAG_FOOTER = 1 << 5,
  FLAG_EXTENDED = 1 << 6,
  FLAG_OTHER_DEVICE = 1 << 7
};
enum
{
  HEADS_BOTH,
  HEADS_FIRST,
  HEADS_SECOND
};
enum
{
  TYPE_C64 = 0x00,
  TYPE_AMIGA = 0x04,
  TYPE_AMIGA_HD = 0x08,
  TYPE_ST_ONE_SIDE = 0x14,
  TYPE_ST_TWO_SIDES,
  TYPE_APPLE_II = 0x20,
  TYPE_MAC_400K = 0x24,
  TYPE_MAC_800K,
  TYPE_PC_360K = 0x30,
  TYPE_PC_720K,
  TYPE_PC_1200K,
  TYPE_PC_1440K,
  TYPE_AMSTRAD = 0x70,
  TYPE_OTHER = 0x80
};

#define N_ENTRIES 168
#define TABLE_END (HEADER_SIZE + 4 * N_ENTRIES)

/* One revolution of a file. */
typedef struct
{
  GBytes *words;
  guint32 index_time; /* As stored. */
  gint64 start;       /* Ticks from the index to where the first interval begins: zero or less. */
  gint64 period;
} FxScpTurn;

#define FX_SCP_N_STRINGS 6

/* Whether the file of @disk has half tracks in consecutive entries, as the one that it came from had. */
static inline gboolean
fx_scp_keeps_half_tracks (const FxDisk *disk)
{
  return disk->media.double_stepped && disk->media.heads == 1 && fx_disk_get_metadata (disk, META_HALF_TRACKS) != NULL;
}
