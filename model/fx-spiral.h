/* Spiral disks in containers of cells and flux, which have cylinders, two heads and no word for a spiral.
 * There, side n is cylinder n / 2, head n % 2. Both functions give any other disk as it is. */
#pragma once

#include "model/fx-disk.h"

FxDisk *fx_spiral_stack (const FxDisk *disk);
/* The scheme of the first tracks tells whether @disk is a spiral one. */
FxDisk *fx_spiral_unstack (const FxDisk *disk);
