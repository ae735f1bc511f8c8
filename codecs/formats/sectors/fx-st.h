/* The geometries that the Atari ST's dumps can have, as text for fx_geometry_parse(). */
#pragma once

#include "codecs/geometry/fx-geometry.h"

#define FX_ST_SECTOR_SIZE 512
#define FX_ST_MAX_SECTORS 36
#define FX_ST_MAX_CYLINDERS 86

char *fx_st_name_geometry (guint cylinders, guint heads, guint sectors);
/* The nearest to @surveyed that has sectors of 512 bytes, numbered from 1. */
char *fx_st_fit_geometry (const FxGeometry *surveyed);
