/* One track of a MAME floppy image. */
#pragma once

#include "model/surface/fx-track.h"

typedef enum
{
  FX_MFI_SOUND,
  FX_MFI_CUT_OFF,
  FX_MFI_CORRUPT,
  FX_MFI_OVERLONG,
  FX_MFI_SQUEEZED,
  FX_MFI_ZONES,
  FX_MFI_SHORT,
  FX_MFI_WRONG_SIZE,
  FX_MFI_OVERLAP,
  FX_MFI_BAD_SPLICE,
  FX_MFI_N_FAULTS
} FxMfiFault;

/* The compressed words of one track, which become its origin. */
typedef struct
{
  GBytes *packed;
  guint32 size;
} FxMfiBlock;

/* NULL if it holds nothing. The turn lasts 200 ms. *@fault is left alone unless there is one. */
FxTrack *fx_mfi_block_unpack (FxMfiBlock block, gboolean is_old, FxMfiFault *fault);
FxMfiBlock fx_mfi_block_pack (const FxTrack *track, gboolean is_old);
