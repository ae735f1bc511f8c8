/* Finding the geometry that a disk from anywhere comes closest to. */
#pragma once

#include "codecs/geometry/fx-geometry.h"
#include "model/interfaces/fx-format.h"
#include "model/surface/fx-disk.h"

/* The geometry that most of the disk's sectors have: one from the list if @format_id has it, else one made to measure.
 * It fails if there are no sectors in a scheme of @format. */
FxGeometry *fx_geometry_survey (const FxDisk *disk, const FxFormat *format, GError **error);
