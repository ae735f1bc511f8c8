/* SuperCard Pro flux images: https://www.cbmstuff.com/downloads/scp/scp_image_specs.txt
 * The EXTS block and its WRSP chunk of write splices follow Greaseweazle's image/scp.py. */
#include "codecs/formats/flux/fx-scp.h"

#include "codecs/common/fx-hard-sectors.h"
#include "codecs/formats/flux/fx-scp-footer.h"
#include "codecs/formats/flux/fx-scp-private.h"
#include "codecs/formats/flux/fx-scp-track.h"
#include "model/decode/fx-decode.h"

#define META_HEADER "scp.header"
#define META_EXTENSION "scp.extension"

enum
{
  HEADER_DISK_TYPE = 4,
  HEADER_REVOLUTIONS,
  HEADER_START_TRACK,
  HEADER_END_TRACK,
  HEADER_FLAGS,
  HEADER_WORD_BITS,
  HEADER_HEADS,
  HEADER_RESOLUTION,
  HEADER_CHECKSUM,
  HEADER_SIZE = 16
};
enum
{
  FLAG_CUED = 1 << 0,
  FLAG_96_TPI = 1 << 1,
  FLAG_360_RPM = 1 << 2,
  FLAG_WRITABLE = 1 << 4,
  FLAG_FOOTER = 1 << 5,
  FLAG_EXTENDED = 1 << 6,
  FLAG_OTHER_DEVICE = 1 << 7
};
enum
{
  HEADS_BOTH,
  HEADS_FIRST,
  HEADS_SECOND
};
enum
{
  TYPE_PC_360K = 0x30,
  TYPE_PC_720K,
  TYPE_PC_1200K,
  TYPE_PC_1440K,
  TYPE_AMSTRAD = 0x70,
  TYPE_OTHER = 0x80
};

#define N_ENTRIES 168
#define TABLE_END (HEADER_SIZE + 4 * N_ENTRIES)
#define CHUNK_HEADER_SIZE 8
#define SPLICES_SIZE (4 + 4 * N_ENTRIES)
#define MAX_48_TPI_CYLINDERS 44
#define SUM_BLOCK 256
#define SUM_PART FX_MIB
/* Revolutions may share their flux, but not so often that a small file becomes hours of work. */
#define MAX_FLUX_SHARING 16

typedef struct
{
  FxLoad *load;
  FxReader file;
  FxScpShape shape;
  FxScpTrack *tracks[N_ENTRIES];
  gsize first_track; /* The offset of the earliest. */
  gsize end;         /* The offset after the last. */
  guint n_listed;
} Loader;

typedef struct
{
  FxScpShape shape;
  const FxTrack *tracks[N_ENTRIES];
  GArray *turns[N_ENTRIES];
} Writer;

typedef struct
{
  const guint8 *bytes;
  gsize size;
  int total;
} Sum;

static void
add_part (guint index, gpointer data)
{
  Sum *self = data;
  const guint8 *bytes = self->bytes + index * SUM_PART;
  gsize size = MIN (SUM_PART, self->size - index * SUM_PART);
  guint32 total = 0;

  for (; size >= SUM_BLOCK; size -= SUM_BLOCK, bytes += SUM_BLOCK)
    {
      guint16 sum = 0;

      for (gsize i = 0; i < SUM_BLOCK; i++)
        sum += bytes[i];
      total += sum;
    }
  for (gsize i = 0; i < size; i++)
    total += bytes[i];
  g_atomic_int_add (&self->total, (int) total);
}

static guint32
sum_bytes (const guint8 *bytes, gsize size)
{
  Sum sum = { bytes, size };

  fx_parallel_for (size / SUM_PART + 1, add_part, &sum, NULL);
  return (guint32) sum.total;
}

/* The size of the EXTS block that @bytes begin with, or 0. */
static gsize
measure_extension (const guint8 *bytes, gsize size)
{
  if (size < CHUNK_HEADER_SIZE || memcmp (bytes, "EXTS", 4) != 0 || fx_get_le32 (bytes + 4) > size - CHUNK_HEADER_SIZE)
    return 0;
  return CHUNK_HEADER_SIZE + (gsize) fx_get_le32 (bytes + 4);
}

/* The offset of the first track's splice, or 0. */
static gsize
find_splices (const guint8 *bytes, gsize size)
{
  gsize end = measure_extension (bytes, size);

  for (gsize at = CHUNK_HEADER_SIZE; at + CHUNK_HEADER_SIZE + SPLICES_SIZE <= end;
       at += CHUNK_HEADER_SIZE + (gsize) fx_get_le32 (bytes + at + 4))
    if (memcmp (bytes + at, "WRSP", 4) == 0 && fx_get_le32 (bytes + at + 4) >= SPLICES_SIZE)
      return at + CHUNK_HEADER_SIZE + 4;
  return 0;
}

static guint
scp_identify (const FxFormat *self, const FxSource *source)
{
  if (!fx_source_has_magic (source, 0, "SCP"))
    return FX_NOT_THIS_FORMAT;
  return fx_source_has_suffix (source, "scp") || fx_source_has_magic (source, TABLE_END, "TRK") ? FX_CERTAIN
                                                                                                : FX_LIKELY;
}

static gboolean
read_header (Loader *self, GError **error)
{
  const guint8 *header = fx_reader_take (&self->file, HEADER_SIZE, error);
  guint32 checksum;

  if (header == NULL)
    return FALSE;
  if (memcmp (header, "SCP", 3) != 0)
    return fx_fail (error, FX_ERROR_UNKNOWN_FORMAT, _ ("The file does not begin with “%s”"), "SCP");
  if (header[HEADER_FLAGS] & FLAG_EXTENDED)
    return fx_fail (error, FX_ERROR_UNSUPPORTED, _ ("This SCP file holds a tape or a hard disk, not a floppy disk"));
  if (header[HEADER_WORD_BITS] != 0 && header[HEADER_WORD_BITS] != 16)
    return fx_fail (error, FX_ERROR_UNSUPPORTED, _ ("The flux values have %u bits; only 16 are supported"),
                    header[HEADER_WORD_BITS]);

  self->shape =
      (FxScpShape){ header[HEADER_REVOLUTIONS], header[HEADER_RESOLUTION] + 1U, header[HEADER_FLAGS] & FLAG_CUED };
  checksum = fx_get_le32 (header + HEADER_CHECKSUM);
  if (checksum != 0 && !(header[HEADER_FLAGS] & FLAG_WRITABLE) &&
      checksum != sum_bytes (header + HEADER_SIZE, fx_reader_left (&self->file)))
    fx_load_warn (self->load, _ ("The file’s checksum is wrong, so it may be damaged"));
  return TRUE;
}

/* Some writers leave the table short, so it ends where the first track begins. */
static gboolean
read_table (Loader *self, GError **error)
{
  gsize flux_size = 0;

  self->first_track = G_MAXSIZE;
  for (guint i = 0; i < N_ENTRIES && self->file.pos + 4 <= self->first_track; i++)
    {
      const guint8 *entry = fx_reader_take (&self->file, 4, error);
      guint32 offset;

      if (entry == NULL)
        return FALSE;
      offset = fx_get_le32 (entry);
      if (offset == 0)
        continue;
      self->tracks[i] = fx_scp_track_parse (fx_source_get_bytes (self->load->source), offset, &self->shape);
      if (!(self->tracks[i]->faults & FX_SCP_NO_HEADER))
        self->first_track = MIN (self->first_track, offset);
      self->end = MAX (self->end, self->tracks[i]->faults & FX_SCP_CUT_OFF ? self->file.size : self->tracks[i]->end);
      flux_size += self->tracks[i]->flux_size;
      self->n_listed++;
    }
  self->end = MAX (self->end, self->file.pos);
  if (flux_size / MAX_FLUX_SHARING > self->file.size)
    return fx_fail (error, FX_ERROR_DAMAGED, _ ("The tracks claim far more flux than the file holds"));
  return TRUE;
}

static void
read_extension (Loader *self)
{
  const guint8 *bytes = self->file.data + self->file.pos;
  gsize size = CLAMP (self->first_track, self->file.pos, self->end) - self->file.pos;
  gsize splices = find_splices (bytes, size);

  if (size > 0)
    fx_disk_set_metadata (self->load->disk, META_EXTENSION, bytes, size);
  for (gsize i = 0; i < N_ENTRIES && splices != 0; i++)
    if (self->tracks[i] != NULL)
      self->tracks[i]->splice = fx_get_le32 (bytes + splices + 4 * i);
}

static void
measure_track (guint index, gpointer data)
{
  Loader *self = data;

  if (self->tracks[index] != NULL)
    fx_scp_track_measure (self->tracks[index], self->shape.cued);
}

static gboolean
has_flux (const FxScpTrack *track)
{
  return track != NULL && track->turns->len > 0;
}

/* Old single-sided files fill consecutive entries. The tracks' own IDs tell them from two-sided files whose header
 * is wrong: there, entry 1 is on the same cylinder as entry 0. */
static gboolean
is_consecutive (FxTrack *const *tracks)
{
  for (guint i = 1; i < N_ENTRIES; i += 2)
    {
      const FxLayout *layout = fx_track_get_layout (tracks[i]);

      for (guint j = 0; j < layout->sectors->len; j++)
        {
          const FxSector *sector = fx_layout_get_sector (layout, j);
          int part = fx_scheme_find_id_part (sector->scheme, FX_ID_CYLINDER);

          if (part >= 0 && sector->states[FX_RECORD_ID] == FX_CHECK_OK)
            return sector->values.id[part] != i / 2 + sector->scheme->id_parts[part].usual;
          if (fx_scheme_find_id_part (sector->scheme, FX_ID_TRACK) >= 0)
            return FALSE;
        }
    }
  return TRUE;
}

static gboolean
uses_both_heads (FxTrack *const *tracks)
{
  guint heads = 0;

  for (guint i = 0; i < N_ENTRIES; i++)
    if (tracks[i] != NULL)
      heads |= 1U << (i % 2);
  return heads == 3;
}

static void
renumber (FxDisk *disk, FxTrack *const *tracks, guint head)
{
  /* It holds the tracks while they have no place. */
  FxDisk *copy = fx_disk_copy (disk);

  g_array_set_size (disk->slots, 0);
  disk->media.cylinders = disk->media.heads = 0;
  for (guint i = 0; i < N_ENTRIES; i++)
    if (tracks[i] != NULL)
      fx_disk_set_track (disk, fx_cyl_head (i, head), fx_track_ref (tracks[i]));
  fx_disk_unref (copy);
}

/* The tracks are in the disk already, as the table has them. */
static void
check_places (Loader *self, FxTrack *const *tracks)
{
  const guint8 *header = self->file.data;
  gboolean contradicts =
      (header[HEADER_HEADS] == HEADS_FIRST || header[HEADER_HEADS] == HEADS_SECOND) && uses_both_heads (tracks);
  gboolean consecutive = contradicts && is_consecutive (tracks);
  gboolean outside = FALSE;

  for (guint i = 0; i < N_ENTRIES; i++)
    outside |= tracks[i] != NULL && (i < header[HEADER_START_TRACK] || i > header[HEADER_END_TRACK]);
  if (consecutive)
    {
      renumber (self->load->disk, tracks, header[HEADER_HEADS] - HEADS_FIRST);
      fx_load_warn (self->load,
                    _ ("The tracks of this single-sided file are numbered in the old way, one entry to a cylinder"));
    }
  else if (contradicts)
    fx_load_warn (self->load, _ ("The header says that there is one side, but the file holds two"));
  if (outside)
    fx_load_warn (self->load, _ ("The header says that the tracks are %u to %u, but the table lists others too"),
                  header[HEADER_START_TRACK], header[HEADER_END_TRACK]);
}

static void
report_fault (Loader *self, FxScpFault fault, const char *cause)
{
  FxRecordingTally tally = { 0 };

  for (guint i = 0; i < N_ENTRIES; i++)
    if (self->tracks[i] != NULL && (self->tracks[i]->faults & fault))
      fx_recording_tally (&tally, fx_cyl_head (i / 2, i % 2));
  fx_recording_warn (self->load, &tally, cause);
}

static gboolean
build_tracks (Loader *self, GError **error)
{
  FxTrack *tracks[N_ENTRIES] = { NULL };
  FxScpFault faults = 0;

  fx_parallel_for (N_ENTRIES, measure_track, self, self->load->cancellable);
  if (g_cancellable_set_error_if_cancelled (self->load->cancellable, error))
    return FALSE;
  report_fault (self, FX_SCP_NO_HEADER, _ ("the table points to no track header"));
  report_fault (self, FX_SCP_CUT_OFF, _ ("the file ends early, so flux is missing"));
  report_fault (self, FX_SCP_EMPTY_TURNS, _ ("empty revolutions were left out"));
  report_fault (self, FX_SCP_NOT_CUED, _ ("the first revolution is partial, and was left out"));
  report_fault (self, FX_SCP_WRONG_INDEX_TIME, _ ("the index time disagrees with the flux, which was believed"));

  for (guint i = 0; i < N_ENTRIES; i++)
    {
      if (self->tracks[i] != NULL)
        faults |= self->tracks[i]->faults;
      if (has_flux (self->tracks[i]))
        tracks[i] = fx_hard_sectors_join (fx_scp_track_build (g_steal_pointer (&self->tracks[i])));
    }
  for (guint i = 0; i < N_ENTRIES; i++)
    fx_disk_set_track (self->load->disk, fx_cyl_head (i / 2, i % 2), tracks[i]);
  if (!fx_load_check_budget (self->load, error))
    return FALSE;
  check_places (self, tracks);
  if (self->n_listed == 0 || self->load->disk->slots->len > 0)
    return TRUE;
  if (faults & FX_SCP_CUT_OFF)
    return fx_fail (error, FX_ERROR_TRUNCATED, _ ("The file ends early, before the flux of any track"));
  return fx_fail (error, FX_ERROR_DAMAGED, _ ("None of the tracks in the table has any flux"));
}

/* What the writer works out afresh is left out, so that the rest compares equal after a save. */
static void
keep_header (Loader *self)
{
  guint8 header[HEADER_CHECKSUM];

  memcpy (header, self->file.data, sizeof header);
  header[HEADER_REVOLUTIONS] = 0;
  fx_disk_set_metadata (self->load->disk, META_HEADER, header, sizeof header);
}

static gboolean
scp_load (const FxFormat *format, FxLoad *load, GError **error)
{
  Loader self = { load, fx_reader_for_source (load->source) };
  gboolean loaded = read_header (&self, error) && read_table (&self, error);

  if (loaded)
    {
      read_extension (&self);
      loaded = build_tracks (&self, error);
    }
  for (guint i = 0; i < N_ENTRIES; i++)
    g_clear_pointer (&self.tracks[i], fx_scp_track_free);
  if (!loaded)
    return FALSE;

  keep_header (&self);
  fx_scp_footer_load (load, self.end);
  return fx_recording_measure_media (load, error);
}

static guint
choose_disk_type (const FxDisk *disk)
{
  const FxTrack *track = fx_recording_find_typical (disk);
  const FxLayout *layout = fx_track_get_layout (track);

  if (layout->sectors->len == 0 || !g_str_equal (fx_layout_get_sector (layout, 0)->scheme->id, "ibm-mfm"))
    return TYPE_OTHER;
  if (disk->media.form_factor == FX_FORM_3)
    return TYPE_AMSTRAD;
  if (disk->media.density == FX_DENSITY_HIGH)
    return disk->media.rpm == 360 ? TYPE_PC_1200K : TYPE_PC_1440K;
  return disk->media.cylinders > MAX_48_TPI_CYLINDERS ? TYPE_PC_720K : TYPE_PC_360K;
}

/* Whether the disk came with a header of its own. */
static gboolean
start_header (const FxDisk *disk, GByteArray *out)
{
  GBytes *kept = fx_disk_get_metadata (disk, META_HEADER);
  guint8 *header = fx_put_run (out, 0, TABLE_END);

  if (kept != NULL && g_bytes_get_size (kept) == HEADER_CHECKSUM)
    {
      memcpy (header, g_bytes_get_data (kept, NULL), HEADER_CHECKSUM);
      return TRUE;
    }
  memcpy (header, "SCP", sizeof "SCP");
  header[HEADER_DISK_TYPE] = choose_disk_type (disk);
  header[HEADER_START_TRACK] = G_MAXUINT8;
  header[HEADER_FLAGS] = FLAG_CUED | FLAG_OTHER_DEVICE |
                         (disk->media.cylinders > MAX_48_TPI_CYLINDERS ? FLAG_96_TPI : 0) |
                         (disk->media.rpm == 360 ? FLAG_360_RPM : 0);
  return FALSE;
}

/* Every track of a file has as many revolutions as the one that needs the most. Partial first revolutions are put
 * back only if every track has one. */
static void
plan_tracks (Writer *self, const FxDisk *disk, const guint8 *header)
{
  guint most = 1;

  self->shape = (FxScpShape){ .tick = header[HEADER_RESOLUTION] + 1U, .cued = header[HEADER_FLAGS] & FLAG_CUED };
  for (guint i = 0; i < disk->slots->len; i++)
    {
      const FxSlot *slot = fx_disk_get_slot (disk, i);
      const FxScpTrack *origin;
      guint count;

      if (fx_track_is_empty (slot->track) || !fx_recording_holds_place (slot->place, N_ENTRIES / 2))
        continue;
      self->tracks[slot->place.quarter / 2 + slot->place.head] = slot->track;
      origin = fx_recording_open_origin (fx_track_get_origin (slot->track, FX_SCP_ID));
      if (origin == NULL || origin->n_partial == 0 || origin->tick != self->shape.tick)
        self->shape.cued = TRUE;
      /* With two revolutions, any tool can read a sector that crosses the index. */
      count = MAX (slot->track->revolutions->len, origin == NULL && !slot->track->open_ended ? 2 : 1);
      count = MAX (count, slot->track->zones->len > 0 ? 3 : 1);
      if (origin != NULL && slot->track->holes > 0)
        count = origin->turns->len - origin->n_partial;
      most = MAX (most, count);
    }
  self->shape.n_revolutions = MIN (most + !self->shape.cued, G_MAXUINT8);
}

static void
encode_track (guint index, gpointer data)
{
  Writer *self = data;

  if (self->tracks[index] != NULL)
    self->turns[index] = fx_scp_track_encode (self->tracks[index], &self->shape);
}

static gsize
add_splice_chunk (GByteArray *out)
{
  g_byte_array_set_size (out, TABLE_END + measure_extension (out->data + TABLE_END, out->len - TABLE_END));
  if (out->len == TABLE_END)
    g_byte_array_append (out, (const guint8 *) "EXTS\0\0\0", CHUNK_HEADER_SIZE);
  g_byte_array_append (out, (const guint8 *) "WRSP", 4);
  fx_put_le32 (out, SPLICES_SIZE);
  fx_put_run (out, 0, SPLICES_SIZE);
  fx_set_le32 (out->data + TABLE_END + 4, out->len - TABLE_END - CHUNK_HEADER_SIZE);
  return out->len - TABLE_END - 4 * N_ENTRIES;
}

static void
write_extension (const Writer *self, const FxDisk *disk, GByteArray *out)
{
  GBytes *kept = fx_disk_get_metadata (disk, META_EXTENSION);
  gsize splices;

  if (kept != NULL)
    fx_put_bytes (out, kept);
  splices = find_splices (out->data + TABLE_END, out->len - TABLE_END);
  for (gsize i = 0; i < N_ENTRIES; i++)
    {
      guint32 splice = self->tracks[i] != NULL ? fx_scp_track_encode_splice (self->tracks[i], &self->shape) : 0;

      if (splices == 0 && splice != 0)
        splices = add_splice_chunk (out);
      if (splices != 0)
        fx_set_le32 (out->data + TABLE_END + splices + 4 * i, splice);
    }
}

static gboolean
write_track (const GArray *turns, guint entry, GByteArray *out, GError **error)
{
  gsize offset = 4 + (gsize) turns->len * 12;

  fx_set_le32 (out->data + HEADER_SIZE + 4 * entry, out->len);
  g_byte_array_append (out, (const guint8 *) "TRK", 3);
  fx_put_u8 (out, entry);
  for (guint i = 0; i < turns->len; i++)
    {
      const FxScpTurn *turn = &g_array_index (turns, FxScpTurn, i);

      fx_put_le32 (out, turn->index_time);
      fx_put_le32 (out, g_bytes_get_size (turn->words) / 2);
      fx_put_le32 (out, offset);
      offset += g_bytes_get_size (turn->words);
    }
  if (out->len + offset > FX_MAX_FILE_SIZE)
    return fx_fail (error, FX_ERROR_LIMIT, _ ("The flux would make a file of more than 2 GiB"));
  for (guint i = 0; i < turns->len; i++)
    fx_put_bytes (out, g_array_index (turns, FxScpTurn, i).words);
  return TRUE;
}

/* The range and the sides that the header had stay, as long as they cover the tracks. */
static void
describe_tracks (const Writer *self, guint8 *header, gboolean is_new)
{
  guint heads = 0;

  for (guint i = 0; i < N_ENTRIES; i++)
    {
      if (self->tracks[i] == NULL)
        continue;
      header[HEADER_START_TRACK] = MIN (header[HEADER_START_TRACK], i);
      header[HEADER_END_TRACK] = MAX (header[HEADER_END_TRACK], i);
      heads |= i % 2 == 0 ? HEADS_FIRST : HEADS_SECOND;
    }
  header[HEADER_START_TRACK] = MIN (header[HEADER_START_TRACK], header[HEADER_END_TRACK]);
  if (is_new || header[HEADER_HEADS] != HEADS_BOTH)
    header[HEADER_HEADS] = heads == (HEADS_FIRST | HEADS_SECOND) ? HEADS_BOTH : heads;
  header[HEADER_REVOLUTIONS] = self->shape.n_revolutions;
  if (self->shape.cued && self->shape.n_revolutions > 1)
    header[HEADER_FLAGS] |= FLAG_CUED;
}

/* Tracks with holes can be written as they were stored only if all of them can. Otherwise each pulse starts a
 * revolution of the file. */
static FxDisk *
add_pulses (const FxDisk *disk)
{
  const FxScpTrack *first = NULL;
  gboolean is_verbatim = TRUE;
  FxDisk *result = fx_disk_copy (disk);

  for (guint i = 0; i < disk->slots->len && is_verbatim; i++)
    {
      const FxScpTrack *own =
          fx_recording_open_origin (fx_track_get_pristine (fx_disk_get_slot (disk, i)->track, FX_SCP_ID));

      first = first != NULL ? first : own;
      is_verbatim = own != NULL && own->faults == 0 && own->turns->len == first->turns->len &&
                    own->n_partial == first->n_partial && own->tick == first->tick;
    }
  for (guint i = 0; i < disk->slots->len && !is_verbatim; i++)
    fx_disk_set_track (result, fx_disk_get_slot (disk, i)->place,
                       fx_hard_sectors_split (fx_disk_get_slot (disk, i)->track, 2));
  return result;
}

static gboolean
scp_save (const FxFormat *format, FxSave *save, GError **error)
{
  g_autoptr (GByteArray) out = g_byte_array_new ();
  gboolean is_new = !start_header (save->disk, out);
  g_autoptr (FxDisk) pulsed = add_pulses (save->disk);
  Writer self = { 0 };
  gboolean written, has_footer;

  plan_tracks (&self, pulsed, out->data);
  describe_tracks (&self, out->data, is_new);
  write_extension (&self, save->disk, out);
  fx_parallel_for (N_ENTRIES, encode_track, &self, save->cancellable);
  written = !g_cancellable_set_error_if_cancelled (save->cancellable, error);
  for (guint i = 0; i < N_ENTRIES; i++)
    {
      g_autoptr (GArray) turns = self.turns[i];

      if (written && turns != NULL)
        written = write_track (turns, i, out, error);
    }
  if (!written)
    return FALSE;

  has_footer = fx_scp_footer_save (save->disk, is_new, out);
  out->data[HEADER_FLAGS] = (out->data[HEADER_FLAGS] & ~FLAG_FOOTER) | (has_footer ? FLAG_FOOTER : 0);
  /* A file that emulators may write to has no checksum. */
  if (!(out->data[HEADER_FLAGS] & FLAG_WRITABLE))
    fx_set_le32 (out->data + HEADER_CHECKSUM, sum_bytes (out->data + HEADER_SIZE, out->len - HEADER_SIZE));
  fx_source_add (save->output, save->name, g_byte_array_free_to_bytes (g_steal_pointer (&out)));
  return TRUE;
}

const FxFormat fx_format_scp = {
  .id = FX_SCP_ID,
  .name = N_ ("SuperCard Pro"),
  .description = N_ ("Flux timings of one or more revolutions"),
  .suffixes = { "scp" },
  .level = FX_LEVEL_FLUX,
  .counts_steps = TRUE,
  .properties = fx_scp_strings,
  .n_properties = FX_SCP_N_STRINGS,
  .identify = scp_identify,
  .load = scp_load,
  .save = scp_save,
};
