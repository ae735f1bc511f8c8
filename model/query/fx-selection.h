/* A track, and a range on it. */
#pragma once

#include "model/decode/fx-layout.h"
#include "model/surface/fx-disk.h"

#define FX_NO_SECTOR G_MAXUINT

typedef struct
{
  FxCylHead place;
  guint revolution;
  FxRange cells; /* The cells in that revolution's stream. The range is empty on an unformatted track. */
  guint sector;  /* The index in the layout of the sector that it belongs to, or FX_NO_SECTOR. */
} FxSelection;

/* @bytes of the data of @sector, or its first field if it has none. */
FxSelection fx_selection_for_sector (FxCylHead place, const FxSector *sector, FxRange bytes);
/* @cells, in the sector that they start in or whose gap they start in. */
FxSelection fx_selection_for_cells (const FxDisk *disk, FxCylHead place, guint revolution, FxRange cells);
/* The byte at @angle, in the revolution that reads it best. */
FxSelection fx_selection_for_angle (const FxDisk *disk, FxCylHead place, guint32 angle);
/* The start of the first sector, or else of the track. */
FxSelection fx_selection_for_track (const FxDisk *disk, FxCylHead place);
/* The nearest valid selection on @disk, for use after an edit has changed it. */
FxSelection fx_selection_clamp (FxSelection self, const FxDisk *disk);
gboolean fx_selection_equal (const FxSelection *a, const FxSelection *b);

/* These give NULL where there is none. The sector is as the selected revolution reads it. */
const FxDecodedRevolution *fx_selection_get_revolution (const FxSelection *self, const FxDisk *disk);
const FxSector *fx_selection_get_sector (const FxSelection *self, const FxDisk *disk);
/* The field under the first cell. *@offset gets the byte within it. */
const FxField *fx_selection_get_field (const FxSelection *self, const FxDisk *disk, guint32 *offset);

/* Such as "Cylinder 12, head 0 · 134.2° · 74.56 ms · cell 37280 · Sector C1 · Data +0x1A". */
char *fx_selection_describe (const FxSelection *self, const FxDisk *disk);
