/* How far the content of a dump bears a geometry out. data/geometries.ini names the tests of each geometry. */
#pragma once

#include "codecs/geometry/fx-geometry.h"

typedef enum
{
  FX_EVIDENCE_NONE,
  FX_EVIDENCE_WEAK, /* The content suits the geometry, but would suit others too. */
  FX_EVIDENCE_STRONG,
} FxEvidence;

FxEvidence fx_geometry_weigh (const FxGeometry *self, FxReader dump);
