/* Regular disks, in any scheme, and the plain dumps of their sectors. data/geometries.ini lists the known ones. */
#pragma once

#include "codecs/common/fx-reader.h"
#include "model/interfaces/fx-format.h"
#include "model/interfaces/fx-scheme.h"

#define FX_GEOMETRY_MAX_SECTORS 255
#define FX_SPARE_CYLINDERS 6 /* How far a dump may differ from the usual number. */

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
  char *label;     /* Translated. What a listed geometry is called if it has no name. */
  char *format_id; /* The format that such disks are usually kept in. */
  GStrv dumps;     /* The formats whose files may hold it. */
  GStrv evidence;  /* The tests by which the content of a dump may confirm it. */
  FxMedia media;
  gboolean is_resized; /* It is a listed geometry with another number of cylinders. */
  FxSideOrder sides;
  guint8 filler;
  GBytes *start; /* What a dump of a blank disk starts with. */
  GArray *zones; /* FxGeometryZone. The first covers the whole disk, and later ones override it. */
} FxGeometry;

/* FxGeometry, in the order of the file. The list lasts as long as the program. */
const GPtrArray *fx_geometries_list (void);

/* An ID from the list, perhaps with ",cylinders=COUNT", or a description: CYLINDERSxHEADSxSECTORSxSIZE, then any keys
 * of the list as ",key=value", then any zones as ";CYLINDER[-LAST][.HEAD],key=value…". */
FxGeometry *fx_geometry_parse (const char *text, GError **error);
void fx_geometry_free (FxGeometry *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (FxGeometry, fx_geometry_free)
/* The text for fx_geometry_parse() that gives a listed geometry that many @cylinders. */
char *fx_geometry_dup_resized_id (const FxGeometry *self, guint cylinders);
/* What the user knows it as, such as "PC 720K". */
char *fx_geometry_dup_label (const FxGeometry *self);
/* Whether a dump gives the same sectors in both. Their gaps and interleave may differ. */
gboolean fx_geometry_has_same_sectors (const FxGeometry *a, const FxGeometry *b);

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
