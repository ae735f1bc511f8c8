/* Plain dumps of IBM sectors. The geometry comes from the BIOS Parameter Block (ECMA-107), from the disc specification
 * of the PCW and the Spectrum +3 (John Elliott's "Amstrad CP/M disc formats"), or from the size. An Atari ST
 * file is the same, with that machine's geometries. */
#include "codecs/formats/sectors/fx-raw.h"

#include "codecs/common/fx-reader.h"
#include "codecs/formats/sectors/fx-dsk.h"
#include "codecs/formats/sectors/fx-st.h"
#include "codecs/geometry/fx-geometry-dump.h"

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
#define MAX_CYLINDERS 86
#define MAX_TRACK_BYTES 24000
#define SPARE_CYLINDERS 6 /* How far a dump may differ from the usual number. */
#define USUAL_ST_SECTORS 9
#define BY_SUFFIX (FX_BY_SIZE / 2)

typedef struct
{
  guint cylinders, heads, sectors, size, first;
} Shape;

static gsize
get_cylinder_size (const Shape *shape)
{
  return (gsize) shape->heads * shape->sectors * shape->size;
}

static gboolean
is_plausible (const Shape *shape)
{
  return shape->size >= 128 && shape->size <= 8192 && (shape->size & (shape->size - 1)) == 0 && shape->heads >= 1 &&
         shape->heads <= 2 && shape->sectors >= 1 && shape->sectors <= 64 &&
         shape->sectors * shape->size <= MAX_TRACK_BYTES;
}

static gboolean
read_bpb (const FxReader *reader, Shape *shape)
{
  const guint8 *boot = fx_reader_peek (reader, 0, BPB_END, NULL);
  guint total;

  if (boot == NULL)
    return FALSE;
  *shape = (Shape){ 0, fx_get_le16 (boot + BPB_HEADS), fx_get_le16 (boot + BPB_SECTORS),
                    fx_get_le16 (boot + BPB_SECTOR_SIZE), 1 };
  if (!is_plausible (shape) || boot[BPB_FATS] < 1 || boot[BPB_FATS] > 2)
    return FALSE;
  total = fx_get_le16 (boot + BPB_TOTAL);
  shape->cylinders = (total + shape->heads * shape->sectors - 1) / (shape->heads * shape->sectors);
  return shape->cylinders >= 1 && shape->cylinders <= MAX_CYLINDERS;
}

/* It has no signature, so it counts only where it gives about the size of the file. */
static gboolean
read_disc_specification (const FxReader *reader, Shape *shape)
{
  static const guint firsts[] = {
    [SPEC_SINGLE_SIDED] = 1, [SPEC_SYSTEM] = 0x41, [SPEC_DATA] = 0xc1, [SPEC_DOUBLE_SIDED] = 1
  };
  const guint8 *spec = fx_reader_peek (reader, 0, SPEC_SIZE_CODE + 1, NULL);

  if (spec == NULL || spec[SPEC_TYPE] > SPEC_DOUBLE_SIDED || spec[SPEC_SIZE_CODE] > 3)
    return FALSE;
  *shape = (Shape){ spec[SPEC_CYLINDERS], spec[SPEC_SIDEDNESS] & SPEC_SIDES_MASK ? 2 : 1, spec[SPEC_SECTORS],
                    128U << spec[SPEC_SIZE_CODE], firsts[spec[SPEC_TYPE]] };
  return is_plausible (shape) && shape->cylinders >= 35 && shape->cylinders <= MAX_CYLINDERS &&
         reader->size % get_cylinder_size (shape) == 0 &&
         reader->size / get_cylinder_size (shape) - shape->cylinders <= SPARE_CYLINDERS;
}

static Shape
get_shape (const FxGeometry *geometry)
{
  const FxTrackFormat *format = fx_geometry_get_usual (geometry);

  return (Shape){ geometry->media.cylinders, geometry->media.heads, format->sectors, format->size, format->first };
}

static gboolean
is_regular_dump (const FxGeometry *geometry, const FxFormat *format)
{
  return geometry->zones->len == 1 && fx_geometry_is_dumped_by (geometry, format->id);
}

/* A geometry of the list with this shape, best of the kind that is kept in @usual_format. Else a description. */
static char *
name_shape (const Shape *shape, const FxFormat *format, const char *usual_format)
{
  const GPtrArray *list = fx_geometries_list ();
  const FxGeometry *found = NULL;
  guint track = shape->sectors * (shape->size + 64);
  const char *media =
      shape->cylinders > 45 ? "cell-ns=2000,density=double,form=3.5" : "cell-ns=2000,density=double,form=5.25";

  for (guint i = 0; i < list->len; i++)
    {
      const FxGeometry *geometry = g_ptr_array_index (list, i);
      Shape listed = get_shape (geometry);

      if (!is_regular_dump (geometry, format) || memcmp (&listed, shape, sizeof listed) != 0)
        continue;
      if (g_strcmp0 (geometry->format_id, usual_format) == 0)
        return g_strdup (geometry->id);
      if (found == NULL)
        found = geometry;
    }
  if (found != NULL)
    return g_strdup (found->id);

  /* Crowded tracks, such as those of 11 sectors, were written by slowing the drive. */
  if (track > 6240)
    media = "cell-ns=1920,density=double,form=3.5";
  if (track > 6500)
    media = "cell-ns=1000,rpm=360,density=high,form=5.25";
  if (track > 10000)
    media = "cell-ns=1000,density=high,form=3.5";
  if (track > 12480)
    media = "cell-ns=500,density=extra,form=3.5";
  return g_strdup_printf ("%ux%ux%ux%u,first=%u,%s", shape->cylinders, shape->heads, shape->sectors, shape->size,
                          shape->first, media);
}

/* The geometry of the list that needs the fewest cylinders added or taken away. */
static char *
guess_by_cylinders (gsize size, const FxFormat *format)
{
  const GPtrArray *list = fx_geometries_list ();
  guint least = SPARE_CYLINDERS + 1;
  Shape best = { 0 };

  for (guint i = 0; i < list->len && size <= (gsize) MAX_TRACK_BYTES * 2 * MAX_CYLINDERS; i++)
    {
      const FxGeometry *geometry = g_ptr_array_index (list, i);
      Shape shape = get_shape (geometry);
      guint cylinders = size / get_cylinder_size (&shape);
      guint distance = MAX (cylinders, shape.cylinders) - MIN (cylinders, shape.cylinders);

      if (!is_regular_dump (geometry, format) || shape.size != 512 || size % get_cylinder_size (&shape) != 0 ||
          distance >= least)
        continue;
      least = distance;
      best = shape;
      best.cylinders = cylinders;
    }
  return best.cylinders > 0 ? name_shape (&best, format, format->id) : NULL;
}

/* A boot sector that was copied from another kind of disk gives way to a size that is well known. */
static char *
guess_from_boot_sector (const FxReader *reader, const FxFormat *format)
{
  Shape shape;
  gsize cylinders;

  if (format == &fx_format_raw && read_disc_specification (reader, &shape))
    {
      shape.cylinders = reader->size / get_cylinder_size (&shape);
      return name_shape (&shape, format, fx_format_edsk.id);
    }
  if (!read_bpb (reader, &shape))
    return NULL;
  cylinders = reader->size / get_cylinder_size (&shape);
  if (cylinders > shape.cylinders + SPARE_CYLINDERS && fx_geometry_find_by_size (format->id, reader->size) != NULL)
    return NULL;
  if (cylinders > shape.cylinders && cylinders <= MAX_CYLINDERS)
    shape.cylinders = cylinders;
  return name_shape (&shape, format, format->id);
}

static guint
raw_identify (const FxFormat *self, const FxSource *source)
{
  FxReader reader = fx_reader_for_source (source);
  g_autofree char *described = guess_from_boot_sector (&reader, &fx_format_raw);
  gboolean has_suffix =
      fx_source_get_name (source) != NULL && fx_format_has_suffix_of (&fx_format_raw, fx_source_get_name (source));

  if (described != NULL)
    return has_suffix ? FX_LIKELY : FX_BY_SIZE;
  /* Other dumps have some of these sizes, and the suffix tells them apart. */
  if (fx_geometry_find_by_size (fx_format_raw.id, reader.size) != NULL)
    return has_suffix ? FX_BY_SIZE : FX_BY_SIZE - 1;
  return has_suffix ? BY_SUFFIX : FX_NOT_THIS_FORMAT;
}

static gboolean
load_dump (FxLoad *load, const FxFormat *format, GError **error)
{
  FxReader reader = fx_reader_for_source (load->source);
  const FxGeometry *listed = fx_geometry_find_by_size (format->id, reader.size);
  g_autofree char *guessed = guess_from_boot_sector (&reader, format);

  if (guessed == NULL)
    guessed = listed != NULL ? g_strdup (listed->id) : guess_by_cylinders (reader.size, format);
  return fx_dump_load (load, format, guessed, error);
}

static gboolean
raw_load (const FxFormat *self, FxLoad *load, GError **error)
{
  return load_dump (load, &fx_format_raw, error);
}

static gboolean
raw_save (const FxFormat *self, FxSave *save, GError **error)
{
  return fx_dump_save (save, &fx_format_raw, error);
}

const FxFormat fx_format_raw = {
  .id = "raw",
  .name = N_ ("Raw sectors"),
  .description = N_ ("The bytes of regular FM or MFM sectors, and nothing else"),
  .suffixes = { "img", "ima", "vfd", "flp" },
  .level = FX_LEVEL_SECTORS,
  .schemes = { "ibm-mfm", "ibm-fm", "intel-m2fm" },
  .identify = raw_identify,
  .load = raw_load,
  .save = raw_save,
};

char *
fx_st_name_geometry (guint cylinders, guint heads, guint sectors)
{
  return name_shape (&(Shape){ cylinders, heads, sectors, FX_ST_SECTOR_SIZE, 1 }, &fx_format_st, fx_format_st.id);
}

char *
fx_st_fit_geometry (const FxGeometry *surveyed)
{
  const FxTrackFormat *usual = fx_geometry_get_usual (surveyed);
  guint last = usual->first + usual->sectors - 1;
  gboolean fits = usual->size == FX_ST_SECTOR_SIZE && last >= 1 && last <= FX_ST_MAX_SECTORS;

  return fx_st_name_geometry (MIN (surveyed->media.cylinders, FX_ST_MAX_CYLINDERS), surveyed->media.heads,
                              fits ? last : USUAL_ST_SECTORS);
}

/* Nothing but the suffix tells it from any other dump. */
static guint
st_identify (const FxFormat *self, const FxSource *source)
{
  return fx_format_has_suffix_of (&fx_format_st, fx_source_get_name (source)) ? FX_BY_SIZE : FX_NOT_THIS_FORMAT;
}

static gboolean
st_load (const FxFormat *self, FxLoad *load, GError **error)
{
  return load_dump (load, &fx_format_st, error);
}

static gboolean
st_save (const FxFormat *self, FxSave *save, GError **error)
{
  return fx_dump_save_fitted (save, &fx_format_st, fx_st_fit_geometry, error);
}

const FxFormat fx_format_st = {
  .id = "st",
  .name = N_ ("Atari ST"),
  .description = N_ ("The bytes of an Atari ST disk’s sectors"),
  .suffixes = { "st" },
  .level = FX_LEVEL_SECTORS,
  .schemes = { "ibm-mfm" },
  .identify = st_identify,
  .load = st_load,
  .save = st_save,
};
