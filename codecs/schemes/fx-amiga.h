/* The sectors of the Amiga's trackdisk.device, in double and high density. */
#pragma once

#include "model/interfaces/fx-scheme.h"

enum
{
  FX_AMIGA_FORMAT,
  FX_AMIGA_TRACK,
  FX_AMIGA_SECTOR,
  FX_AMIGA_COUNTDOWN,
  FX_AMIGA_ID_SIZE
};

#define FX_AMIGA_DATA_SIZE 512

extern const FxScheme fx_scheme_amiga;
