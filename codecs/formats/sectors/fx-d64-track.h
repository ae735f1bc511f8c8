/* A 1541's errors as they lie on a track: from the codes of a D64 to the cells, and back. */
#pragma once

#include "codecs/geometry/fx-geometry.h"
#include "codecs/schemes/fx-commodore.h"

/* The drive reports these as errors 20 to 29. Other codes are faults of a write or of the drive, and not on the disk.
 */
enum
{
  FX_D64_OK = 1,
  FX_D64_NO_HEADER,
  FX_D64_NO_SYNC,
  FX_D64_NO_DATA,
  FX_D64_BAD_DATA,
  FX_D64_BAD_GROUP,
  FX_D64_BAD_HEADER = 9,
  FX_D64_WRONG_ID = 11
};

static inline gboolean
fx_d64_code_is_on_disk (guint8 code)
{
  return (code >= FX_D64_NO_HEADER && code <= FX_D64_BAD_GROUP) || code == FX_D64_BAD_HEADER || code == FX_D64_WRONG_ID;
}

/* @data and @codes are those of the track's sectors, and @disk_id has two bytes. */
FxTrack *fx_d64_build_track (const FxTrackFormat *format, FxCylHead place, const guint8 *data, const guint8 *codes,
                             const guint8 *disk_id);

/* What a drive would make of one sector. */
typedef struct
{
  guint8 code;
  gboolean has_data; /* It is there even behind a spoilt header or mark, where the drive would not find it. */
  guint8 data[FX_COMMODORE_SECTOR_SIZE];
} FxD64Reading;

FxD64Reading fx_d64_read_sector (const FxDisk *disk, FxCylHead place, guint number);
