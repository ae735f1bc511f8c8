/* Many machines share IBM's MFM tracks, so a header that names the machine has to go by the first sectors. */
#pragma once

#include "model/surface/fx-disk.h"

typedef enum
{
  FX_IBM_MACHINE_OTHER,
  FX_IBM_MACHINE_PC,
  FX_IBM_MACHINE_ST,
  FX_IBM_MACHINE_MSX,
  FX_IBM_MACHINE_AKAI,
  FX_IBM_MACHINE_CPC,
} FxIbmMachine;

/* It decodes only the first track. @is_high says that the disk has high density or more. */
FxIbmMachine fx_ibm_machine_detect (const FxDisk *disk, gboolean is_high);
