/* Most cell and flux formats have cylinders and two heads, and cannot describe a spiral disk. They store its side n as
 * cylinder n / 2, head n % 2. Both functions give any other disk unchanged. */
#pragma once

#include "model/surface/fx-disk.h"

FxDisk *fx_spiral_stack (const FxDisk *disk);
/* The scheme of the first tracks tells whether @disk is a spiral one. */
FxDisk *fx_spiral_unstack (const FxDisk *disk);
