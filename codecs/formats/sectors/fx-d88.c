/* D88 and D77, after the structures in SAMdisk's types/d88.cpp and Greaseweazle's image/d88.py. A file may hold
 * several disks, end to end. */
#include "codecs/formats/sectors/fx-d88.h"

#include "codecs/common/fx-original-bytes.h"
#include "codecs/common/fx-recording.h"
#include "codecs/schemes/ibm/fx-ibm-mixed.h"

#define META_HEADER "d88.header" /* From the end of the title to the type. */
#define META_BEFORE "d88.earlier-disks"
#define META_AFTER "d88.later-disks"
#define GUESS_DISK "disk"
#define N_ENTRIES 164
#define TITLE_SIZE 16
#define MAX_DISKS 64
#define MAX_SECTORS 256
#define WIDE_TRACK_CYLINDERS 45
#define FLAG_SET 0x10
#define DENSITY_SINGLE 0x40

enum
{
  HEADER_PROTECTED = 0x1a,
  HEADER_TYPE,
  HEADER_DISK_SIZE,
  HEADER_TABLE = 0x20,
  HEADER_SIZE = HEADER_TABLE + 4 * N_ENTRIES
};
enum
{
  TYPE_2D = 0,
  TYPE_2DD = 0x10,
  TYPE_2HD = 0x20,
  TYPE_1D = 0x30,
  TYPE_1DD = 0x40
};
enum
{
  SECTOR_COUNT = 4,
  SECTOR_DENSITY = 6,
  SECTOR_DELETED,
  SECTOR_STATUS,
  SECTOR_RESERVED,
  SECTOR_LENGTH = 14,
  SECTOR_HEADER_SIZE = 16
};
enum
{
  STATUS_DELETED = 0x10,
  STATUS_BAD_ID = 0xa0,
  STATUS_BAD_DATA = 0xb0,
  STATUS_NO_ID = 0xe0,
  STATUS_NO_DATA = 0xf0
};

typedef struct
{
  FxLoad *load;
  FxReader disk;
  gsize start; /* Of the disk in the file. */
  GPtrArray *runs[N_ENTRIES];
  FxRange bytes[N_ENTRIES];
} Loader;

static gboolean
is_header (const guint8 *header)
{
  return header != NULL && header[HEADER_TYPE] % 0x10 == 0 && header[HEADER_TYPE] <= TYPE_1DD &&
         fx_get_le32 (header + HEADER_DISK_SIZE) >= HEADER_SIZE - 16;
}

static guint
d88_identify (const FxFormat *self, const FxSource *source)
{
  FxReader file = fx_reader_for_source (source);
  const guint8 *header = fx_reader_peek (&file, 0, HEADER_TABLE + 4, NULL);
  gboolean has_suffix =
      fx_source_get_name (source) != NULL && fx_format_has_suffix_of (&fx_format_d88, fx_source_get_name (source));

  if (is_header (header) && fx_get_le32 (header + HEADER_DISK_SIZE) == file.size &&
      fx_get_le32 (header + HEADER_TABLE) == HEADER_SIZE)
    return FX_CERTAIN;
  if (is_header (header) &&
      (fx_get_le32 (header + HEADER_DISK_SIZE) == file.size || fx_get_le32 (header + HEADER_TABLE) == HEADER_SIZE))
    return has_suffix ? FX_CERTAIN : FX_LIKELY;
  return has_suffix ? FX_BY_SIZE : FX_NOT_THIS_FORMAT;
}

static FxCylHead
get_place (guint type, guint entry)
{
  return type >= TYPE_1D ? fx_cyl_head (entry, 0) : fx_cyl_head (entry / 2, entry % 2);
}

/* Sets the disk to show, and keeps the others. */
static gboolean
choose_disk (Loader *self, GError **error)
{
  FxReader file = fx_reader_for_source (self->load->source);
  g_autoptr (GPtrArray) names = g_ptr_array_new_with_free_func (g_free);
  gsize starts[MAX_DISKS + 1] = { 0 };
  const char *chosen = "1";
  guint index;

  for (guint i = 0; i < MAX_DISKS && is_header (fx_reader_peek (&file, starts[i], HEADER_TABLE, NULL)); i++)
    {
      starts[i + 1] = MIN (starts[i] + fx_get_le32 (file.data + starts[i] + HEADER_DISK_SIZE), file.size);
      g_ptr_array_add (names, g_strdup_printf ("%u", i + 1));
    }
  if (names->len == 0)
    return fx_fail (error, FX_ERROR_DAMAGED, _ ("The file does not begin with the header of a D88 disk"));
  g_ptr_array_add (names, NULL);
  if (names->len > 2)
    chosen = fx_load_guess (self->load, GUESS_DISK, _ ("Disk"), chosen, (const char *const *) names->pdata, error);
  if (chosen == NULL)
    return FALSE;
  index = g_ascii_strtoull (chosen, NULL, 10) - 1;
  self->start = starts[index];
  self->disk = (FxReader){ file.data + self->start, starts[index + 1] - self->start };
  if (index > 0)
    fx_disk_set_metadata (self->load->disk, META_BEFORE, file.data, self->start);
  if (starts[index + 1] < file.size)
    fx_disk_set_metadata (self->load->disk, META_AFTER, file.data + starts[index + 1], file.size - starts[index + 1]);
  if (index > 0 || starts[index + 1] < file.size)
    fx_load_warn (self->load, _ ("The file holds more than disk %s; the rest is kept, but not shown"), chosen);
  return TRUE;
}

static void
add_record (GPtrArray *runs, guint type, const guint8 *header)
{
  const FxScheme *scheme = header[SECTOR_DENSITY] & DENSITY_SINGLE ? &fx_scheme_ibm_fm : &fx_scheme_ibm_mfm;
  FxIbmRecord *record = fx_ibm_runs_add (runs, scheme, type == TYPE_2HD ? 500 : 250, header);
  guint status = header[SECTOR_STATUS] & 0xf0, size = fx_get_le16 (header + SECTOR_LENGTH);

  record->bad_id = status == STATUS_BAD_ID;
  record->bad_data = status == STATUS_BAD_DATA;
  if (header[SECTOR_DELETED] != 0 || status == STATUS_DELETED)
    record->mark = FX_IBM_MARK_DELETED;
  if (status == STATUS_NO_DATA || size == 0)
    record->mark = 0;
  else
    fx_ibm_record_set_bytes (record, header + SECTOR_HEADER_SIZE, size, 1);
}

/* FALSE if it is cut short. */
static gboolean
read_track (Loader *self, guint entry, guint32 offset)
{
  FxReader reader = { self->disk.data, self->disk.size, MIN (offset, self->disk.size) };
  guint count = 1, done = 0;

  self->runs[entry] = fx_ibm_runs_new ();
  self->bytes[entry].start = self->bytes[entry].end = self->start + reader.pos;
  for (; done < count; done++)
    {
      const guint8 *header = fx_reader_take (&reader, SECTOR_HEADER_SIZE, NULL);

      if (header != NULL && done == 0)
        count = fx_get_le16 (header + SECTOR_COUNT);
      if (header == NULL || count == 0 || done == MAX_SECTORS ||
          fx_reader_take (&reader, fx_get_le16 (header + SECTOR_LENGTH), NULL) == NULL)
        break;
      if ((header[SECTOR_STATUS] & 0xf0) != STATUS_NO_ID)
        add_record (self->runs[entry], self->disk.data[HEADER_TYPE], header);
      self->bytes[entry].end = self->start + reader.pos;
    }
  if (done < count)
    self->bytes[entry].end = self->bytes[entry].start;
  return done == count;
}

/* The table ends where the first track begins. */
static void
read_tracks (Loader *self)
{
  FxMedia *media = &self->load->disk->media;
  FxRecordingTally cut = { 0 };
  gsize end = self->disk.size, read = 0;

  for (gsize i = 0; i < N_ENTRIES && HEADER_TABLE + 4 * i + 4 <= end; i++)
    {
      guint32 offset = fx_get_le32 (self->disk.data + HEADER_TABLE + 4 * i);
      FxCylHead place = get_place (self->disk.data[HEADER_TYPE], i);

      if (offset == 0 || offset == fx_get_le32 (self->disk.data + HEADER_DISK_SIZE))
        continue;
      end = MIN (end, offset);
      /* Tracks may share their sectors, but not so often that a small file becomes a large one. */
      if (read > N_ENTRIES * (gsize) G_MAXUINT16 || !read_track (self, i, offset))
        fx_recording_tally (&cut, place);
      read += fx_range_length (self->bytes[i]);
      media->cylinders = MAX (media->cylinders, place.quarter / 4 + 1U);
    }
  fx_recording_warn (self->load, &cut, _ ("sectors are missing, since they would lie outside the disk"));
}

static gboolean
d88_load (const FxFormat *format, FxLoad *load, GError **error)
{
  Loader self = { load };
  gboolean is_settled;

  if (!choose_disk (&self, error))
    return FALSE;
  if (self.disk.data[0] != '\0')
    fx_disk_set_metadata (load->disk, FX_META_COMMENT, self.disk.data, TITLE_SIZE);
  fx_disk_set_metadata (load->disk, META_HEADER, self.disk.data + TITLE_SIZE, HEADER_DISK_SIZE - TITLE_SIZE);
  load->disk->media.write_protected = self.disk.data[HEADER_PROTECTED] != 0;
  read_tracks (&self);
  is_settled = fx_ibm_runs_set_media (self.runs, N_ENTRIES, load, error);
  for (guint i = 0; i < N_ENTRIES; i++)
    {
      g_autoptr (GPtrArray) runs = self.runs[i];
      FxCylHead place = get_place (self.disk.data[HEADER_TYPE], i);

      if (is_settled && runs != NULL)
        fx_original_bytes_add (load, &fx_format_d88, place, fx_ibm_runs_build (runs, load, place), self.bytes[i]);
    }
  fx_original_bytes_finish (load, &fx_format_d88);
  return is_settled;
}

static guint8
get_status (const FxSector *sector)
{
  if (sector->states[FX_RECORD_ID] == FX_CHECK_BAD)
    return STATUS_BAD_ID;
  if (sector->values.data == NULL)
    return STATUS_NO_DATA;
  if (sector->states[FX_RECORD_DATA] == FX_CHECK_BAD)
    return STATUS_BAD_DATA;
  return fx_sector_is_deleted (sector) ? STATUS_DELETED : 0;
}

static void
compose_track (const FxTrack *track, GByteArray *out)
{
  g_autoptr (GPtrArray) sectors = fx_ibm_list_both_densities (track);
  FxReader stored = fx_original_bytes_get (track, &fx_format_d88);

  for (guint i = 0; i < sectors->len; i++)
    {
      const FxSector *sector = g_ptr_array_index (sectors, i);
      const guint8 *old = fx_reader_take (&stored, SECTOR_HEADER_SIZE, NULL);
      guint8 *header = fx_put_run (out, 0, SECTOR_HEADER_SIZE);
      guint32 size = fx_ibm_count_stored (track, sector);

      if (old != NULL && fx_reader_take (&stored, fx_get_le16 (old + SECTOR_LENGTH), NULL) != NULL)
        memcpy (header + SECTOR_RESERVED, old + SECTOR_RESERVED, SECTOR_LENGTH - SECTOR_RESERVED);
      for (guint k = 0; k < FX_IBM_ID_SIZE; k++)
        header[k] = sector->values.id[k];
      fx_set_le16 (header + SECTOR_COUNT, sectors->len);
      header[SECTOR_DENSITY] = sector->scheme == &fx_scheme_ibm_fm ? DENSITY_SINGLE : 0;
      header[SECTOR_DELETED] = fx_sector_is_deleted (sector) ? FLAG_SET : 0;
      header[SECTOR_STATUS] = get_status (sector);
      fx_set_le16 (header + SECTOR_LENGTH, size);
      g_byte_array_append (out, sector->values.data, size);
    }
}

static void
write_header (const FxDisk *disk, GByteArray *out)
{
  FxReader title = fx_original_bytes_get_metadata (disk, FX_META_COMMENT),
           kept = fx_original_bytes_get_metadata (disk, META_HEADER);
  guint8 *header = fx_put_run (out, 0, HEADER_SIZE);

  if (title.size > 0)
    memcpy (header, title.data, MIN (title.size, TITLE_SIZE));
  if (kept.size > 0)
    memcpy (header + TITLE_SIZE, kept.data, kept.size);
  if (fx_ibm_measure_rate (fx_recording_find_typical (disk)) >= 500)
    header[HEADER_TYPE] = TYPE_2HD;
  else if (kept.size == 0 || header[HEADER_TYPE] == TYPE_2HD ||
           (header[HEADER_TYPE] >= TYPE_1D && disk->media.heads > 1))
    header[HEADER_TYPE] = disk->media.cylinders > WIDE_TRACK_CYLINDERS ? TYPE_2DD : TYPE_2D;
  if (!header[HEADER_PROTECTED] != !disk->media.write_protected)
    header[HEADER_PROTECTED] = disk->media.write_protected ? FLAG_SET : 0;
}

/* Puts the earlier disks before @out, and has the read-back pass over them. */
static void
prepend_disks (FxSave *save, GByteArray *out)
{
  FxReader before = fx_original_bytes_get_metadata (save->disk, META_BEFORE);
  g_autofree char *name = NULL;
  guint number = 1;

  g_byte_array_prepend (out, before.data, before.size);
  for (; before.pos < before.size; number++)
    before.pos += fx_get_le32 (before.data + before.pos + HEADER_DISK_SIZE);
  name = g_strdup_printf ("%u", number);
  fx_save_remember (save, GUESS_DISK, name);
}

static gboolean
d88_save (const FxFormat *self, FxSave *save, GError **error)
{
  g_autoptr (GByteArray) out = g_byte_array_new ();

  write_header (save->disk, out);
  for (gsize i = 0; i < N_ENTRIES; i++)
    {
      const FxTrack *track = fx_disk_get_track (save->disk, get_place (out->data[HEADER_TYPE], i));
      FxReader stored = fx_original_bytes_get_pristine (track, &fx_format_d88);
      guint start = out->len;

      if (stored.size > 0)
        fx_original_bytes_put (out, stored);
      else
        compose_track (track, out);
      fx_set_le32 (out->data + HEADER_TABLE + 4 * i, out->len > start ? start : 0);
    }
  fx_set_le32 (out->data + HEADER_DISK_SIZE, out->len);
  prepend_disks (save, out);
  fx_original_bytes_put (out, fx_original_bytes_get_metadata (save->disk, META_AFTER));
  fx_ibm_remember_rpm (save);
  if (!fx_original_bytes_save (save, &fx_format_d88))
    fx_source_add (save->output, save->name, g_byte_array_free_to_bytes (g_steal_pointer (&out)));
  return TRUE;
}

static const FxProperty properties[] = { { FX_META_COMMENT, N_ ("Title"), TITLE_SIZE } };

const FxFormat fx_format_d88 = {
  .id = "d88",
  .name = N_ ("D88"),
  .description = N_ ("FM and MFM sectors of Japanese computers, with their IDs and status"),
  .suffixes = { "d88", "d77", "88d", "d98" },
  .level = FX_LEVEL_SECTORS,
  .schemes = { "ibm-mfm", "ibm-fm" },
  .properties = properties,
  .n_properties = G_N_ELEMENTS (properties),
  .identify = d88_identify,
  .load = d88_load,
  .save = d88_save,
};
