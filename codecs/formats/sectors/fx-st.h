/* The geometries that the Atari ST's dumps can have, as text for fx_geometry_parse(). */
#pragma once

#include "codecs/geometry/fx-geometry.h"

#define FX_ST_SECTOR_SIZE 512
#define FX_ST_MAX_SECTORS 36
#define FX_ST_MAX_CYLINDERS 86
