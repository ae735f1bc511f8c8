/* Regular disks, in any scheme, and the plain dumps of their sectors. data/geometries.ini lists the known ones. */
#pragma once

#include "codecs/common/fx-reader.h"
#include "model/interfaces/fx-format.h"
#include "model/interfaces/fx-scheme.h"

#define FX_GEOMETRY_MAX_SECTORS 255

/* How a track is formatted. */
typedef struct
{
  const FxScheme *scheme;
  guint sectors;
  guint size;
  guint first; /* The lowest sector number. */
  guint interleave;
  guint skew;    /* From one cylinder to the next. */
  guint variant; /* For the ID part that does not follow from the place, such as a volume. 0 for the usual one. */
  FxGaps gaps;
  double cell_ns;
  double rpm;
  guint8 order[FX_GEOMETRY_MAX_SECTORS]; /* For each sector of the dump in turn, its number less the first. */
} FxTrackFormat;

/* The tracks that have one format. */
typedef struct
{
  FxRange cylinders;
  FxRange heads;
  FxTrackFormat format;
} FxGeometryZone;

/* The order of the tracks in a dump. */
typedef enum
{
  FX_SIDES_ALTERNATE,
  FX_SIDES_SIDE_BY_SIDE,
  FX_SIDES_OUT_AND_BACK /* Side 1 follows side 0, from its last cylinder to its first. */
} FxSideOrder;

typedef struct
{
  char *id;   /* Or its description, if it is not in the list. fx_geometry_parse() takes either. */
  char *name; /* Translated, like the family. NULL unless it is offered as a blank disk. */
  char *family;
  char *format_id; /* The format that such disks are usually kept in. */
  GStrv dumps;     /* The formats whose files may hold it. */
  FxMedia media;
  FxSideOrder sides;
  guint8 filler;
  GBytes *start; /* What a dump of a blank disk starts with. */
  GArray *zones; /* FxGeometryZone. The first covers the whole disk, and later ones override it. */
} FxGeometry;

/* FxGeometry, in the order of the file. The list lasts as long as the program. */
const GPtrArray *fx_geometries_list (void);

/* An ID from the list, or a description: CYLINDERSxHEADSxSECTORSxSIZE, then any keys of the list as ",key=value",
 * then any zones as ";CYLINDER[-LAST][.HEAD],key=value…". */
FxGeometry *fx_geometry_parse (const char *text, GError **error);
void fx_geometry_free (FxGeometry *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (FxGeometry, fx_geometry_free)

const FxTrackFormat *fx_geometry_get_format (const FxGeometry *self, guint cylinder, guint head);
static inline const FxTrackFormat *
fx_geometry_get_usual (const FxGeometry *self)
{
  return &g_array_index (self->zones, FxGeometryZone, 0).format;
}
gsize fx_geometry_get_size (const FxGeometry *self);
gboolean fx_geometry_is_dumped_by (const FxGeometry *self, const char *format_id);
/* The first in the list whose dump by @format_id has @size bytes, or NULL. */
const FxGeometry *fx_geometry_find_by_size (const char *format_id, gsize size);
/* The same, but the one that comes closest to @size. */
const FxGeometry *fx_geometry_find_nearest (const char *format_id, gsize size);

/* Sets the media and the tracks of @disk. Sectors past the end of the dump hold filler. */
gboolean fx_geometry_build (const FxGeometry *self, const guint8 *dump, gsize size, FxDisk *disk,
                            GCancellable *cancellable, GError **error);
/* The same, with a second dump that has @tag_size bytes of tags for every sector. */
gboolean fx_geometry_build_tagged (const FxGeometry *self, const guint8 *dump, gsize size, const guint8 *tags,
                                   guint tag_size, FxDisk *disk, GCancellable *cancellable, GError **error);
GByteArray *fx_geometry_dump_tags (const FxGeometry *self, const FxDisk *disk, guint tag_size);
/* Missing sectors give filler, so that no offset moves. Those that have no place in the geometry are left out. */
GByteArray *fx_geometry_dump (const FxGeometry *self, const FxDisk *disk);

/* The geometry that most of the disk's sectors have: one from the list if @format_id has it, else one made to measure.
 * It fails if there are no sectors in a scheme of @format. */
FxGeometry *fx_geometry_survey (const FxDisk *disk, const FxFormat *format, GError **error);

/* For formats that are a dump and little else. The user may override @guessed, which is for fx_geometry_parse(), or
 * NULL if nothing fits. Bytes after the last sector are kept, and written back. */
gboolean fx_dump_load (FxLoad *load, const FxFormat *format, const char *guessed, GError **error);
/* Warns unless @file has the @size that its sectors take. What follows them is kept in the metadata. */
void fx_dump_check_size (FxLoad *load, FxReader file, gsize size, const char *trailer_key);
gboolean fx_dump_save (FxSave *save, const FxFormat *format, GError **error);
/* The same in a geometry that the format has chosen. */
void fx_dump_save_as (FxSave *save, const FxFormat *format, const FxGeometry *geometry);
/* By the suffix, or else by a size that no commoner dump claims. */
guint fx_dump_identify (const FxSource *source, const FxFormat *format);

/* For dumps that can have only some geometries: gives the nearest, for fx_geometry_parse(). */
typedef char *(*FxGeometryFitFunc) (const FxGeometry *surveyed);
FxGeometry *fx_dump_choose_geometry (FxSave *save, const FxFormat *format, FxGeometryFitFunc fit, GError **error);
gboolean fx_dump_save_fitted (FxSave *save, const FxFormat *format, FxGeometryFitFunc fit, GError **error);
