/* The 840K and 880K disks of the Agat: MFM, with a desync before each address field and each data field. */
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

/* They differ only in the size of a sector: 256 bytes, and 512 under Nippel OS. */
extern const FxScheme fx_scheme_agat;
extern const FxScheme fx_scheme_agat_880;

/* The guint32 cells within @within at which a desync starts, in order. */
GArray *fx_agat_list_desyncs (const FxCellStream *stream, FxRange within);
/* The two bytes after the desync that starts at @cell. */
guint fx_agat_read_mark (const FxCellStream *stream, guint32 cell);
void fx_agat_write_desync (FxCells *out);
