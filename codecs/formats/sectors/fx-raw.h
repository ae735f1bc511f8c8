/* The formats “Raw sectors” and “Atari ST”. */
#pragma once

#include "codecs/geometry/fx-geometry.h"
#include "model/interfaces/fx-format.h"

extern const FxFormat fx_format_raw;
extern const FxFormat fx_format_st;

char *fx_st_name_geometry (guint cylinders, guint heads, guint sectors);
/* The nearest to @surveyed that has sectors of 512 bytes, numbered from 1. */
char *fx_st_fit_geometry (const FxGeometry *surveyed);
