/* What an HFE header says about the machine. HxC's firmware sets its signal lines by the interface mode, and decodes
 * what the machine writes by the encoding. */
#pragma once

#include "model/surface/fx-disk.h"

typedef struct
{
  guint8 interface;
  guint8 encoding;           /* That of most tracks. */
  guint8 first_encodings[2]; /* That of each side of cylinder 0. */
} FxHfeMachine;

FxHfeMachine fx_hfe_machine_detect (const FxDisk *disk);
