/* D64: the sectors of 35, 40 or 42 tracks, and perhaps an error code for each. Peter Schepers's D64.TXT specifies it.
 */
#include "codecs/formats/sectors/fx-d64.h"

#include "codecs/common/fx-original-bytes.h"
#include "codecs/encodings/fx-cbm-gcr.h"
#include "codecs/geometry/fx-geometry-dump.h"
#include "codecs/geometry/fx-geometry.h"
#include "codecs/schemes/fx-commodore.h"
#include "model/decode/fx-decode.h"
#include "model/decode/fx-disk-decode.h"
#include "model/decode/fx-layout.h"

#define GEOMETRY "c1541"
#define META_TRAILER "d64.trailer"
#define SECTOR_SIZE FX_COMMODORE_SECTOR_SIZE
#define DIRECTORY_CYLINDER 17
#define DISK_ID_OFFSET 0x165a2

/* The drive reports these as errors 20 to 29. Other codes are faults of a write or of the drive, and not on the disk.
 */
enum
{
  CODE_OK = 1,
  CODE_NO_HEADER,
  CODE_NO_SYNC,
  CODE_NO_DATA,
  CODE_BAD_DATA,
  CODE_BAD_HEADER = 9,
  CODE_WRONG_ID = 11
};

typedef struct
{
  guint cylinders;
  guint sectors;
  gboolean has_codes;
} Shape;

static const Shape shapes[] = { { 35, 683, FALSE }, { 35, 683, TRUE },  { 40, 768, FALSE },
                                { 40, 768, TRUE },  { 42, 802, FALSE }, { 42, 802, TRUE } };

static gsize
get_size (const Shape *shape)
{
  return (gsize) shape->sectors * (SECTOR_SIZE + shape->has_codes);
}

/* The largest that a file of @size holds, or else the smallest. */
static const Shape *
find_shape (gsize size)
{
  guint i = G_N_ELEMENTS (shapes) - 1;

  while (i > 0 && get_size (&shapes[i]) > size)
    i--;
  return &shapes[i];
}

static guint
d64_identify (const FxFormat *self, const FxSource *source)
{
  gsize size = fx_reader_for_source (source).size;

  if (fx_source_has_suffix (source, "d64"))
    return FX_LIKELY;
  return get_size (find_shape (size)) == size ? FX_BY_SIZE : FX_NOT_THIS_FORMAT;
}

/* The code of the file's sector @index, or 0 if it has none. */
static guint8
get_code (FxReader file, gsize index)
{
  const Shape *shape = find_shape (file.size);

  return shape->has_codes ? file.data[(gsize) shape->sectors * SECTOR_SIZE + index] : 0;
}

static gboolean
is_fault (guint8 code)
{
  return (code >= CODE_NO_HEADER && code <= CODE_BAD_DATA) || code == CODE_BAD_HEADER || code == CODE_WRONG_ID;
}

static void
warn_of_other_codes (FxLoad *load, FxReader file, FxCylHead place, gsize first, guint n_sectors)
{
  g_autoptr (GString) list = g_string_new (NULL);

  for (guint i = 0; i < n_sectors; i++)
    {
      guint8 code = get_code (file, first + i);

      if (code > CODE_OK && !is_fault (code))
        g_string_append_printf (list, "%s%u: 0x%02X", list->len > 0 ? ", " : "", i, code);
    }
  if (list->len > 0)
    /* Translators: The list has a sector and its code in each item, as in “7: 0x08, 9: 0x0F”. */
    fx_load_warn (load, _ ("Track %s has sectors that read as good, with error codes that only D64 can keep (%s)"),
                  fx_cyl_head_label (place).text, list->str);
}

static FxSectorValues
make_values (FxCylHead place, guint number, const guint8 *data, const guint8 *disk_id, guint8 code)
{
  FxSectorValues values = fx_scheme_make_values (&fx_scheme_commodore, place, number, data, SECTOR_SIZE);

  values.id[FX_COMMODORE_ID1] = disk_id[0] ^ (code == CODE_WRONG_ID ? 0xff : 0);
  values.id[FX_COMMODORE_ID2] = disk_id[1];
  fx_scheme_update_checks (&fx_scheme_commodore, &values);
  values.checks[FX_RECORD_ID] ^= code == CODE_BAD_HEADER ? 0xff : 0;
  values.checks[FX_RECORD_DATA] ^= code == CODE_BAD_DATA ? 0xff : 0;
  return values;
}

/* Writes a record whose sync or mark may have been replaced with gap. */
static void
write_record (const FxSectorValues *values, FxRecord record, gboolean has_sync, gboolean has_mark, FxCells *out)
{
  const FxScheme *scheme = &fx_scheme_commodore;
  guint32 mark = out->count + FX_COMMODORE_SYNC_CELLS;

  if (has_sync)
    scheme->write_sync (scheme, record, out);
  else
    fx_scheme_write_gap (scheme, FX_COMMODORE_SYNC_CELLS / 8, out);
  scheme->encode (scheme, values, record, out);
  for (guint i = 0; !has_mark && i < FX_CBM_GCR_BYTE_CELLS; i++)
    fx_cells_set (out, mark + i, i % 2 == 1);
}

/* @dump holds all of the sectors, and @first is the index of this track's first. */
static FxTrack *
build_track (const FxTrackFormat *format, FxCylHead place, const guint8 *dump, FxReader file, gsize first)
{
  guint64 duration = fx_duration_for_rpm (format->rpm);
  guint32 size = (guint32) ((double) duration / format->cell_ns / 8);
  FxCells *cells = fx_cells_new (size * 8);

  for (guint i = 0; i < format->sectors; i++)
    {
      guint8 code = get_code (file, first + i);
      FxSectorValues values = make_values (place, i, dump + (first + i) * SECTOR_SIZE, dump + DISK_ID_OFFSET, code);

      write_record (&values, FX_RECORD_ID, code != CODE_NO_SYNC, code != CODE_NO_HEADER, cells);
      fx_scheme_write_gap (format->scheme, format->gaps.inner, cells);
      write_record (&values, FX_RECORD_DATA, code != CODE_NO_SYNC, code != CODE_NO_DATA, cells);
      fx_scheme_write_gap (format->scheme, format->gaps.between, cells);
    }
  fx_scheme_write_gap (format->scheme, size - cells->count / 8, cells);
  return fx_track_new_single (fx_revolution_new_cells (cells, duration));
}

static gboolean
d64_load (const FxFormat *self, FxLoad *load, GError **error)
{
  FxReader file = fx_reader_for_source (load->source);
  const Shape *shape = find_shape (file.size);
  g_autoptr (FxGeometry) geometry =
      fx_reader_peek (&file, 0, SECTOR_SIZE, error) != NULL ? fx_geometry_parse (GEOMETRY, error) : NULL;
  g_autofree guint8 *dump = g_malloc0 (get_size (shape));
  gsize first = 0;

  if (geometry == NULL)
    return FALSE;
  memcpy (dump, file.data, MIN (file.size, get_size (shape)));
  fx_dump_check_size (load, file, get_size (shape), META_TRAILER);
  load->disk->media = geometry->media;
  for (guint cylinder = 0; cylinder < shape->cylinders; cylinder++)
    {
      const FxTrackFormat *format = fx_geometry_get_format (geometry, cylinder, 0);
      FxCylHead place = fx_cyl_head (cylinder, 0);
      FxRange bytes = { MIN (first * SECTOR_SIZE, file.size),
                        MIN ((first + format->sectors) * SECTOR_SIZE, file.size) };

      fx_original_bytes_add (load, &fx_format_d64, place, build_track (format, place, dump, file, first), bytes);
      warn_of_other_codes (load, file, place, first, format->sectors);
      first += format->sectors;
    }
  fx_original_bytes_finish (load, &fx_format_d64);
  return TRUE;
}

static const FxSector *
find_sector (const FxTrack *track, guint number)
{
  const FxLayout *layout = fx_track_get_layout (track);
  const FxSector *best = NULL, *sector;

  for (guint nth = 0; (sector = fx_layout_find_sector (layout, number, nth)) != NULL; nth++)
    if (sector->scheme == &fx_scheme_commodore &&
        (best == NULL || fx_sector_get_quality (sector) > fx_sector_get_quality (best)))
      best = sector;
  return best;
}

/* What the drive would report. It takes the disk's ID from the header of the @directory. */
static guint8
judge (const FxTrack *track, const FxSector *sector, const FxSector *directory)
{
  if (sector == NULL)
    return fx_track_get_layout (track)->sectors->len > 0 ? CODE_NO_HEADER : CODE_NO_SYNC;
  if (sector->states[FX_RECORD_ID] == FX_CHECK_BAD)
    return CODE_BAD_HEADER;
  if (directory != NULL && (sector->values.id[FX_COMMODORE_ID1] != directory->values.id[FX_COMMODORE_ID1] ||
                            sector->values.id[FX_COMMODORE_ID2] != directory->values.id[FX_COMMODORE_ID2]))
    return CODE_WRONG_ID;
  if (sector->values.data == NULL)
    return CODE_NO_DATA;
  return sector->states[FX_RECORD_DATA] == FX_CHECK_BAD ? CODE_BAD_DATA : CODE_OK;
}

/* A code that the file had stays, as long as it still describes the sector. */
static gboolean
still_holds (guint8 old, guint8 code)
{
  if (old == CODE_NO_HEADER || old == CODE_NO_SYNC)
    return code == CODE_NO_HEADER || code == CODE_NO_SYNC;
  return code == CODE_OK && !is_fault (old);
}

typedef struct
{
  GByteArray *out;
  GByteArray *codes;
  const FxSector *directory;
  gboolean needs_codes;
} Writer;

static void
write_sector (Writer *self, const FxTrack *track, guint number)
{
  const FxSector *sector = find_sector (track, number);
  FxReader stored = fx_original_bytes_get (track, &fx_format_d64),
           file = fx_original_bytes_get_file (track, &fx_format_d64);
  const guint8 *old = fx_reader_peek (&stored, (gsize) number * SECTOR_SIZE, SECTOR_SIZE, NULL);
  const guint8 *data = sector != NULL && sector->values.data != NULL ? sector->values.data : old;
  guint8 *bytes = fx_put_run (self->out, 0, SECTOR_SIZE);
  guint8 code = judge (track, sector, self->directory);

  if (data != NULL)
    memcpy (bytes, data, SECTOR_SIZE);
  if (old != NULL && find_shape (file.size)->has_codes)
    {
      guint8 old_code = get_code (file, (old - file.data) / SECTOR_SIZE);

      code = track->origin.pristine || still_holds (old_code, code) ? old_code : code;
      self->needs_codes = TRUE;
    }
  self->needs_codes |= code != CODE_OK;
  fx_put_u8 (self->codes, code);
}

static guint
count_cylinders (const FxDisk *disk)
{
  guint index = 0;

  for (guint cylinder = shapes[0].cylinders; cylinder < shapes[G_N_ELEMENTS (shapes) - 1].cylinders; cylinder++)
    {
      const FxTrack *track = fx_disk_get_track (disk, fx_cyl_head (cylinder, 0));

      while (shapes[index].cylinders <= cylinder &&
             (fx_track_get_layout (track)->sectors->len > 0 || fx_track_get_origin (track, fx_format_d64.id) != NULL))
        index++;
    }
  return shapes[index].cylinders;
}

static gboolean
d64_save (const FxFormat *format, FxSave *save, GError **error)
{
  g_autoptr (FxGeometry) geometry = fx_geometry_parse (GEOMETRY, error);
  Writer self;

  if (geometry == NULL || fx_original_bytes_save (save, &fx_format_d64))
    return geometry != NULL;
  fx_disk_decode (save->disk, save->cancellable);
  self = (Writer){ g_byte_array_new (), g_byte_array_new (),
                   find_sector (fx_disk_get_track (save->disk, fx_cyl_head (DIRECTORY_CYLINDER, 0)), 0) };
  for (guint cylinder = 0, count = count_cylinders (save->disk); cylinder < count; cylinder++)
    for (guint i = 0; i < fx_geometry_get_format (geometry, cylinder, 0)->sectors; i++)
      write_sector (&self, fx_disk_get_track (save->disk, fx_cyl_head (cylinder, 0)), i);
  if (self.needs_codes)
    g_byte_array_append (self.out, self.codes->data, self.codes->len);
  g_byte_array_unref (self.codes);
  fx_original_bytes_put (self.out, fx_original_bytes_get_metadata (save->disk, META_TRAILER));
  fx_source_add (save->output, save->name, g_byte_array_free_to_bytes (self.out));
  return TRUE;
}

const FxFormat fx_format_d64 = {
  .id = "d64",
  .name = N_ ("Commodore D64"),
  .description = N_ ("The bytes of a 1541 disk’s sectors, and their errors"),
  .suffixes = { "d64" },
  .level = FX_LEVEL_SECTORS,
  .schemes = { "commodore" },
  .identify = d64_identify,
  .load = d64_load,
  .save = d64_save,
};
