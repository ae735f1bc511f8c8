/* What a dump holds outside its sectors that a merged track does not. */
#pragma once

#include "model/surface/fx-disk.h"

typedef enum
{
  FX_SURPLUS_NONE,
  FX_SURPLUS_GAP_DATA,
  FX_SURPLUS_RECORDING, /* A track, or whole records, that no scheme reads. */
} FxSurplus;

/* Compares the track of @dump at @place with @merged, which may be NULL. @missing are the dump's missing sectors. */
FxSurplus fx_merge_find_surplus (const FxDisk *dump, const GArray *missing, FxCylHead place, const FxTrack *merged);
