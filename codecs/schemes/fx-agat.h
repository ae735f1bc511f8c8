/* The 840K disks of the Agat: MFM, with a desync before each address field and each data field. */
#pragma once

#include "model/interfaces/fx-scheme.h"

#define FX_AGAT_TRACKS 160
#define FX_AGAT_BYTE_CELLS 16
/* The desync, and the FF that the controller swallows after it. */
#define FX_AGAT_DESYNC_CELLS 32
#define FX_AGAT_ADDRESS_MARK 0x956aU

enum
{
  FX_AGAT_VOLUME,
  FX_AGAT_TRACK,
  FX_AGAT_SECTOR,
  FX_AGAT_ID_SIZE
};

extern const FxScheme fx_scheme_agat;

/* Where the next desync starts within @within, or FX_NO_CELL. */
guint32 fx_agat_find_desync (const FxCellStream *stream, FxRange within);
/* The two bytes after the desync that starts at @cell. */
guint fx_agat_read_mark (const FxCellStream *stream, guint32 cell);
void fx_agat_write_desync (FxCells *out);
