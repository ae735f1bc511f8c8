/* The Agat's sector dump. The header is that of Oleg Odintsov's Agat emulator (src/fdd/fdd.c). */
#include "codecs/formats/sectors/fx-agat-dsk.h"

#include "codecs/common/fx-reader.h"
#include "codecs/geometry/fx-geometry-dump.h"
#include "codecs/geometry/fx-geometry.h"

#define GEOMETRY "agat-840"
#define SIGNATURE "Agathe emulator virtual disk\r\n\x1a"
#define HEADER_SIZE 256
#define HEADER_WRITE_PROTECTED 48
#define DUMP_SIZE 860160
#define SHORT_TRAILER 4
#define LONG_TRAILER 128
/* The emulator puts the same header before the sectors or the nibbles of a 140K disk. */
#define SMALL_DUMP_SIZE 143360
#define SMALL_NIBBLES_SIZE 232960
#define META_HEADER "agat-dsk.header"
#define META_TRAILER "agat-dsk.trailer"

static gboolean
has_header (const FxSource *source)
{
  return fx_source_has_magic (source, 0, SIGNATURE) && fx_reader_for_source (source).size > HEADER_SIZE;
}

static gboolean
is_dump_of (gsize size, gsize dump_size)
{
  return size == dump_size || size == dump_size + SHORT_TRAILER || size == dump_size + LONG_TRAILER;
}

static guint
agat_dsk_identify (const FxFormat *self, const FxSource *source)
{
  gsize size = fx_reader_for_source (source).size;

  if (has_header (source))
    {
      size -= HEADER_SIZE;
      if (is_dump_of (size, DUMP_SIZE))
        return FX_CERTAIN;
      return size < DUMP_SIZE && !is_dump_of (size, SMALL_DUMP_SIZE) && size != SMALL_NIBBLES_SIZE ? FX_LIKELY
                                                                                                   : FX_NOT_THIS_FORMAT;
    }
  if (!is_dump_of (size, DUMP_SIZE))
    return FX_NOT_THIS_FORMAT;
  /* 84 cylinders of ten IBM sectors are as long, so a boot sector or another format's suffix counts for more. */
  return fx_format_has_suffix_of (&fx_format_agat_dsk, fx_source_get_name (source)) ? FX_BY_SIZE - 2 : FX_BY_SIZE / 3;
}

static gboolean
agat_dsk_load (const FxFormat *self, FxLoad *load, GError **error)
{
  FxReader reader = fx_reader_for_source (load->source);
  const guint8 *header = has_header (load->source) ? fx_reader_take (&reader, HEADER_SIZE, NULL) : NULL;
  const guint8 *dump = reader.data + reader.pos;
  gsize size = fx_reader_left (&reader);
  g_autoptr (FxGeometry) geometry = fx_geometry_parse (GEOMETRY, error);

  if (geometry == NULL || !fx_geometry_build (geometry, dump, size, load->disk, load->cancellable, error))
    return FALSE;
  if (header != NULL)
    {
      fx_disk_set_metadata (load->disk, META_HEADER, header, HEADER_SIZE);
      load->disk->media.write_protected = header[HEADER_WRITE_PROTECTED] != 0;
    }
  if (size > DUMP_SIZE)
    fx_disk_set_metadata (load->disk, META_TRAILER, dump + DUMP_SIZE, size - DUMP_SIZE);
  if (!is_dump_of (size, DUMP_SIZE))
    fx_load_warn (load,
                  g_dngettext (GETTEXT_PACKAGE, "The file has %zu byte of sectors, where a disk has %d",
                               "The file has %zu bytes of sectors, where a disk has %d", size),
                  size, DUMP_SIZE);
  return TRUE;
}

static gboolean
agat_dsk_save (const FxFormat *self, FxSave *save, GError **error)
{
  GBytes *header = fx_disk_get_metadata (save->disk, META_HEADER);
  GBytes *trailer = fx_disk_get_metadata (save->disk, META_TRAILER);
  g_autoptr (FxGeometry) geometry = fx_geometry_parse (GEOMETRY, error);
  GByteArray *out;

  if (geometry == NULL)
    return FALSE;
  out = fx_geometry_dump (geometry, save->disk);
  if (header != NULL)
    {
      g_byte_array_prepend (out, g_bytes_get_data (header, NULL), HEADER_SIZE);
      if (!out->data[HEADER_WRITE_PROTECTED] != !save->disk->media.write_protected)
        out->data[HEADER_WRITE_PROTECTED] = save->disk->media.write_protected;
    }
  if (trailer != NULL)
    fx_put_bytes (out, trailer);
  fx_source_add (save->output, save->name, g_byte_array_free_to_bytes (out));
  return TRUE;
}

const FxFormat fx_format_agat_dsk = {
  .id = "agat-dsk",
  .name = N_ ("Agat DSK"),
  .description = N_ ("The bytes of an Agat 840K disk’s sectors"),
  .suffixes = { "dsk", "ds9" },
  .level = FX_LEVEL_SECTORS,
  .schemes = { "agat" },
  .identify = agat_dsk_identify,
  .load = agat_dsk_load,
  .save = agat_dsk_save,
};
