/* From a dump of sectors to a disk, and back. */
#pragma once

#include "codecs/geometry/fx-geometry.h"
#include "model/interfaces/fx-format.h"
#include "model/surface/fx-disk.h"

/* For dumps that can have only some geometries: gives the nearest, for fx_geometry_parse(). */
typedef char *(*FxGeometryFitFunc) (const FxGeometry *surveyed);

/* Sets the media and the tracks of @disk. Sectors past the end of the dump hold filler. */
gboolean fx_geometry_build (const FxGeometry *self, const guint8 *dump, gsize size, FxDisk *disk,
                            GCancellable *cancellable, GError **error);
/* The same for a file that may end early. The sectors that it lacks are bad on the track where it ends, and later
 * tracks are unformatted. @tags has @tag_size bytes for every sector. */
gboolean fx_geometry_load (const FxGeometry *self, FxLoad *load, FxReader dump, const guint8 *tags, guint tag_size,
                           GError **error);
GByteArray *fx_geometry_dump_tags (const FxGeometry *self, const FxDisk *disk, guint tag_size);
/* Missing sectors give filler, so that no offset moves. Those that have no place in the geometry are left out. */
GByteArray *fx_geometry_dump (const FxGeometry *self, const FxDisk *disk);

/* For formats that are a dump and little else. @proposals and @is_named are for fx_geometry_guess(). Bytes after the
 * last sector are kept, and written back. */
gboolean fx_dump_load_any (FxLoad *load, const FxFormat *format, const char *const *proposals, gboolean is_named,
                           GError **error);
/* The same with one geometry to propose, in a format whose suffixes belong to one kind of disk. */
gboolean fx_dump_load (FxLoad *load, const FxFormat *format, const char *geometry, GError **error);
/* Warns unless @file has the @size that its sectors take. What follows them is kept in the metadata. */
void fx_dump_check_size (FxLoad *load, FxReader file, gsize size, const char *trailer_key);
gboolean fx_dump_save (FxSave *save, const FxFormat *format, GError **error);
/* The same in a geometry that the format has chosen. */
void fx_dump_save_as (FxSave *save, const FxFormat *format, const FxGeometry *geometry);
/* By the suffix, or else by a size that no commoner dump claims. */
guint fx_dump_identify (const FxSource *source, const FxFormat *format);

FxGeometry *fx_dump_choose_geometry (FxSave *save, const FxFormat *format, FxGeometryFitFunc fit, GError **error);
gboolean fx_dump_save_fitted (FxSave *save, const FxFormat *format, FxGeometryFitFunc fit, GError **error);
