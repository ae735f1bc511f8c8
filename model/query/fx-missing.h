/* Missing sectors: those that the disk's own pattern promises, and that were not found. */
#pragma once

#include "model/decode/fx-layout.h"
#include "model/surface/fx-disk.h"

typedef struct
{
  FxCylHead place; /* The disk may have no track there. */
  const FxScheme *scheme;
  guint32 number;
  guint32 size;   /* The size that its data should have, or 0 if no other sector shows that. */
  FxRange angles; /* Where it should lie. They start below FX_TURN, and may end past it. */
} FxMissingSector;

/* FxMissingSector, in the order of the disk's tracks and then from the index on. It decodes nothing and never blocks:
 * tracks that have not been decoded yet are left out. One call visits every sector, so keep the result. */
GArray *fx_disk_list_missing (const FxDisk *disk);

static inline const FxMissingSector *
fx_missing_get (const GArray *missing, guint index)
{
  return &g_array_index (missing, FxMissingSector, index);
}
/* The indexes of those on the track at @place. */
FxRange fx_missing_find_track (const GArray *missing, FxCylHead place);
/* The one that should lie at @angle, or NULL. */
const FxMissingSector *fx_missing_find_at (const GArray *missing, FxCylHead place, guint32 angle);
