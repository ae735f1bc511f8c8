/* What the first sector of a dump says about its own disk. */
#pragma once

#include "codecs/geometry/fx-geometry.h"

/* A disk of IBM sectors whose tracks are all alike. */
typedef struct
{
  guint cylinders, heads, sectors, size, first;
} FxShape;

/* That of the usual tracks. */
FxShape fx_shape_of (const FxGeometry *geometry);
static inline gsize
fx_shape_get_cylinder_size (const FxShape *self)
{
  return (gsize) self->heads * self->sectors * self->size;
}
/* The most cylinders that a dump of such a disk may have, since drives reach a few more than disks use. */
guint fx_shape_get_reach (const FxShape *self);

/* From the BIOS Parameter Block of ECMA-107. */
gboolean fx_shape_read_bpb (FxShape *self, FxReader dump);
/* From the disc specification of the PCW and the Spectrum +3, in John Elliott's "Amstrad CP/M disc formats". */
gboolean fx_shape_read_specification (FxShape *self, FxReader dump);
