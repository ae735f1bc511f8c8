#include "codecs/geometry/fx-boot-shape.h"

enum
{
  BPB_SECTOR_SIZE = 0x0b,
  BPB_FATS = 0x10,
  BPB_TOTAL = 0x13,
  BPB_SECTORS = 0x18,
  BPB_HEADS = 0x1a,
  BPB_END = 0x1c
};
enum
{
  SPEC_TYPE,
  SPEC_SIDEDNESS,
  SPEC_CYLINDERS,
  SPEC_SECTORS,
  SPEC_SIZE_CODE
};
enum
{
  SPEC_SINGLE_SIDED,
  SPEC_SYSTEM,
  SPEC_DATA,
  SPEC_DOUBLE_SIDED
};

#define SPEC_SIDES_MASK 3
#define MAX_TRACK_BYTES 24000
#define MAX_CYLINDERS 86
#define MAX_WIDE_CYLINDERS 44 /* In a drive for 40. */

FxShape
fx_shape_of (const FxGeometry *geometry)
{
  const FxTrackFormat *format = fx_geometry_get_usual (geometry);

  return (FxShape){ geometry->media.cylinders, geometry->media.heads, format->sectors, format->size, format->first };
}

guint
fx_shape_get_reach (const FxShape *self)
{
  return MIN (self->cylinders + FX_SPARE_CYLINDERS,
              self->cylinders <= MAX_WIDE_CYLINDERS ? MAX_WIDE_CYLINDERS : MAX_CYLINDERS);
}

static gboolean
is_plausible (const FxShape *self)
{
  return self->size >= 128 && self->size <= 8192 && (self->size & (self->size - 1)) == 0 && self->heads >= 1 &&
         self->heads <= 2 && self->sectors >= 1 && self->sectors <= 64 && self->sectors * self->size <= MAX_TRACK_BYTES;
}

gboolean
fx_shape_read_bpb (FxShape *self, FxReader dump)
{
  const guint8 *boot = fx_reader_peek (&dump, 0, BPB_END, NULL);
  guint total;

  if (boot == NULL)
    return FALSE;
  *self = (FxShape){ 0, fx_get_le16 (boot + BPB_HEADS), fx_get_le16 (boot + BPB_SECTORS),
                     fx_get_le16 (boot + BPB_SECTOR_SIZE), 1 };
  if (!is_plausible (self) || boot[BPB_FATS] < 1 || boot[BPB_FATS] > 2)
    return FALSE;
  total = fx_get_le16 (boot + BPB_TOTAL);
  self->cylinders = (total + self->heads * self->sectors - 1) / (self->heads * self->sectors);
  return self->cylinders >= 1 && self->cylinders <= MAX_CYLINDERS;
}

/* It has no signature, so it counts only where it gives about the size of the file. */
gboolean
fx_shape_read_specification (FxShape *self, FxReader dump)
{
  static const guint firsts[] = {
    [SPEC_SINGLE_SIDED] = 1, [SPEC_SYSTEM] = 0x41, [SPEC_DATA] = 0xc1, [SPEC_DOUBLE_SIDED] = 1
  };
  const guint8 *spec = fx_reader_peek (&dump, 0, SPEC_SIZE_CODE + 1, NULL);

  if (spec == NULL || spec[SPEC_TYPE] > SPEC_DOUBLE_SIDED || spec[SPEC_SIZE_CODE] > 3)
    return FALSE;
  *self = (FxShape){ spec[SPEC_CYLINDERS], spec[SPEC_SIDEDNESS] & SPEC_SIDES_MASK ? 2 : 1, spec[SPEC_SECTORS],
                     128U << spec[SPEC_SIZE_CODE], firsts[spec[SPEC_TYPE]] };
  return is_plausible (self) && self->cylinders >= 35 && self->cylinders <= MAX_CYLINDERS &&
         dump.size % fx_shape_get_cylinder_size (self) == 0 &&
         dump.size / fx_shape_get_cylinder_size (self) - self->cylinders <= FX_SPARE_CYLINDERS;
}
