/* 86F 2.12, after dev/formats/86f.rst in the 86Box documentation. */
#include "codecs/formats/cells/fx-86f.h"

#include "codecs/common/fx-cell-ring.h"
#include "codecs/common/fx-original-bytes.h"
#include "codecs/common/fx-recording.h"
#include "model/decode/fx-decode.h"
#include "model/edit/fx-weak-bits.h"

#include <math.h>

#define MAGIC "86BF"
#define VERSION 0x020c
#define GUESS_PAIRS "paired-tracks"
#define META_UNPAIRED "86f.unpaired"
#define ENTRIES_PER_SIDE 256
#define WIDE_TRACK_CYLINDERS 45
#define USUAL_WORDS 12500

enum
{
  HEADER_VERSION = 4,
  HEADER_FLAGS = 6,
  HEADER_SIZE = 8
};
enum
{
  HAS_SURFACE = 1,
  HOLE_SHIFT = 1,
  TWO_SIDES = 1 << 3,
  PROTECTED = 1 << 4,
  SLOWDOWN_SHIFT = 5,
  HAS_COUNT = 1 << 7,
  IS_ZONED = 1 << 8,
  IS_SWAPPED = 1 << 11,
  IS_FASTER = 1 << 12
};
enum
{
  RATE_MASK = 7,
  CODE_SHIFT = 3,
  TRACK_360_RPM = 1 << 5
};
enum
{
  CODE_FM,
  CODE_MFM,
  CODE_M2FM,
  CODE_GCR
};

/* In kbit/s of MFM, by the low bits of a track's flags. */
static const guint rates[RATE_MASK + 1] = { 500, 300, 250, 1000, 250, 2000, 250, 250 };

/* A track in the file. */
typedef struct
{
  FxRange bytes;
  guint flags;
  guint32 n_cells;
  guint32 index;
  const guint8 *data; /* NULL if there is no track. */
  gsize size;         /* Of the data, and of the surface that follows it. */
} Record;

static guint
identify (const FxFormat *self, const FxSource *source)
{
  return fx_source_has_magic (source, 0, MAGIC) ? FX_CERTAIN : FX_NOT_THIS_FORMAT;
}

static guint
get_rpm (guint track_flags)
{
  return track_flags & TRACK_360_RPM ? 360 : 300;
}

/* Unless a track states its total cell count, the disk's flags give its size and its own flags give its cells. */
static void
measure_record (Record *self, guint flags, gint32 count)
{
  static const double slowdowns[] = { 1, 1.01, 1.015, 1.02 };
  static const guint holes[] = { 1, 1, 2, 4 };
  double slowdown = slowdowns[flags >> SLOWDOWN_SHIFT & 3];
  double stretch = flags & IS_FASTER ? 1 / slowdown : slowdown;
  gint64 room = (gint64) (USUAL_WORDS * holes[flags >> HOLE_SHIFT & 3] * stretch + 1e-6) * 16 + count;
  double turn = rates[self->flags & RATE_MASK] * 2000.0 * 60 / get_rpm (self->flags) /
                ((self->flags >> CODE_SHIFT & 3) == CODE_FM ? 2 : 1);
  gint64 cells = (gint64) (turn * stretch) / 16 * 16 + count;

  if ((flags & HAS_COUNT) && (flags & IS_FASTER) && slowdown == 1)
    room = cells = count;
  room = CLAMP (room, 0, FX_MAX_CELLS);
  self->n_cells = CLAMP (cells, 0, room);
  self->size = (room + 15) / 16 * 2;
}

static Record
find_record (FxReader file, guint32 offset)
{
  guint flags = fx_get_le16 (file.data + HEADER_FLAGS);
  gsize header_size = flags & HAS_COUNT ? 10 : 6;
  const guint8 *header = offset != 0 ? fx_reader_peek (&file, offset, header_size, NULL) : NULL;
  Record self = { 0 };
  gsize size;

  if (header == NULL)
    return self;
  self.flags = fx_get_le16 (header);
  self.index = fx_get_le32 (header + header_size - 4);
  measure_record (&self, flags, flags & HAS_COUNT ? (gint32) fx_get_le32 (header + 2) : 0);
  size = self.size * (flags & HAS_SURFACE ? 2 : 1);
  self.data = fx_reader_peek (&file, offset + header_size, size, NULL);
  self.bytes = (FxRange){ offset, offset + header_size + size };
  return self;
}

/* The cells at @bits, from the index on. */
static FxCells *
read_cells (const Record *record, const guint8 *bits, guint flags)
{
  g_autofree guint8 *ordered = g_malloc (record->size + 1);
  g_autoptr (FxCells) stored = NULL;
  FxCells *cells = fx_cells_new (record->n_cells);
  guint32 index = record->index < record->n_cells ? record->index : 0;

  for (gsize i = 0; i < record->size; i++)
    ordered[i] = bits[flags & IS_SWAPPED ? i ^ 1 : i];
  stored = fx_cells_new_from_bits (ordered, record->n_cells);
  fx_cells_append_range (cells, stored, (FxRange){ index, record->n_cells });
  fx_cells_append_range (cells, stored, (FxRange){ 0, index });
  return cells;
}

/* In the surface data, a marked 1 is a weak bit and a marked 0 is a hole. A run with both is treated as weak. */
static void
read_surface (FxCellRing *ring, const FxCells *surface)
{
  for (guint32 cell = 0; cell < surface->count; cell++)
    {
      FxRange run = { cell, cell };
      gboolean has_flux = FALSE;

      for (; cell < surface->count && fx_cells_get (surface, cell); cell++)
        has_flux |= fx_cells_get (ring->cells, cell);
      run.end = cell;
      if (run.end > run.start)
        fx_ranges_add (has_flux ? ring->weak : ring->blank, run);
    }
}

static FxTrack *
build_track (const Record *record, guint flags)
{
  g_autoptr (FxCellRing) ring = fx_cell_ring_new (read_cells (record, record->data, flags), 1);
  g_autoptr (FxCells) surface = flags & HAS_SURFACE ? read_cells (record, record->data + record->size, flags) : NULL;

  if (surface != NULL)
    read_surface (ring, surface);
  if (fx_cells_count_ones (ring->cells) == 0 && ring->blank->len == 0)
    return fx_track_new ();
  return fx_cell_ring_build (ring, fx_duration_for_rpm (get_rpm (record->flags)));
}

/* A wide track is stored twice, as the two narrow ones that it covers. */
static gboolean
are_paired (FxReader file, const Record *records, guint heads)
{
  gboolean has_any = FALSE;

  for (guint i = 0; i < ENTRIES_PER_SIDE * heads; i++)
    {
      const Record *own = &records[i], *sector_reading = &records[(i / heads ^ 1) * heads + i % heads];

      if (own->data != NULL &&
          (sector_reading->data == NULL || fx_range_length (own->bytes) != fx_range_length (sector_reading->bytes) ||
           memcmp (file.data + own->bytes.start, file.data + sector_reading->bytes.start,
                   fx_range_length (own->bytes)) != 0))
        return FALSE;
      has_any |= own->data != NULL;
    }
  return has_any;
}

static gboolean
find_records (FxLoad *load, Record *records, guint heads, GError **error)
{
  FxReader file = fx_reader_for_source (load->source);
  FxRecordingTally cut = { 0 };
  gsize end = file.size, total = 0;

  for (gsize i = 0; i < (gsize) ENTRIES_PER_SIDE * heads && HEADER_SIZE + 4 * i + 4 <= end; i++)
    {
      guint32 offset = fx_get_le32 (file.data + HEADER_SIZE + 4 * i);

      records[i] = find_record (file, offset);
      end = offset != 0 ? MIN (end, offset) : end;
      total += records[i].data != NULL ? fx_range_length (records[i].bytes) : 0;
      if (offset != 0 && records[i].data == NULL)
        fx_recording_tally (&cut, fx_cyl_head (i / heads, i % heads));
    }
  if (total / 4 > file.size)
    return fx_fail (error, FX_ERROR_DAMAGED, _ ("The tracks claim far more cells than the file holds"));
  if (total == 0 && cut.count > 0)
    return fx_fail (error, FX_ERROR_TRUNCATED, _ ("The file ends early, before the cells of any track"));
  fx_recording_warn (load, &cut, _ ("the file ends early, so cells are missing"));
  return TRUE;
}

static gboolean
load_86f (const FxFormat *self, FxLoad *load, GError **error)
{
  static const char *const answers[] = { "no", "yes", NULL };
  FxReader file = fx_reader_for_source (load->source);
  const guint8 *header = fx_reader_take (&file, HEADER_SIZE, error);
  guint flags = header != NULL ? fx_get_le16 (header + HEADER_FLAGS) : 0, heads = flags & TWO_SIDES ? 2 : 1, stride;
  Record records[2 * ENTRIES_PER_SIDE] = { 0 };
  const char *paired;

  if (header == NULL)
    return FALSE;
  if (fx_get_le16 (header + HEADER_VERSION) != VERSION || (flags & IS_ZONED))
    return fx_fail (error, FX_ERROR_UNSUPPORTED,
                    _ ("Only 86F files of version 2.12, with one speed for all tracks, can be read"));
  if (!find_records (load, records, heads, error))
    return FALSE;
  paired = fx_load_guess (load, GUESS_PAIRS, _ ("Each track is stored twice"),
                          answers[are_paired (file, records, heads)], answers, error);
  if (paired == NULL)
    return FALSE;
  stride = g_str_equal (paired, "yes") ? 2 : 1;
  load->disk->media = (FxMedia){ .cylinders = 1, .heads = heads, .write_protected = (flags & PROTECTED) != 0 };
  for (guint i = 0; i < ENTRIES_PER_SIDE * heads; i++)
    if (records[i].data != NULL && i / heads % stride == 0)
      fx_original_bytes_add (load, &fx_format_86f, fx_cyl_head (i / heads / stride, i % heads),
                             build_track (&records[i], flags), records[i].bytes);
  if (stride == 1 && load->disk->media.cylinders <= WIDE_TRACK_CYLINDERS)
    fx_disk_set_metadata (load->disk, META_UNPAIRED, "", 1);
  if (!fx_recording_measure_media (load, error))
    return FALSE;
  fx_original_bytes_finish (load, &fx_format_86f);
  return TRUE;
}

static guint
describe_track (const FxTrack *track, double cell_ns)
{
  const FxLayout *layout = fx_track_get_layout (track);
  const FxEncoding *encoding = layout->encoding;
  guint code = encoding->min_run == 1 ? (encoding->clock != NULL ? CODE_FM : CODE_GCR)
                                      : (encoding->max_run > 4 ? CODE_M2FM : CODE_MFM);
  double rate = (code == CODE_FM ? 1e6 : 5e5) / cell_ns;
  guint best = 0;

  for (guint i = 1; i <= RATE_MASK; i++)
    if (fabs (rates[i] - rate) < fabs (rates[best] - rate))
      best = i;
  return best | code << CODE_SHIFT | (fabs (fx_layout_get_rpm (layout) - 360) < 30 ? TRACK_360_RPM : 0);
}

static void
put_cells (GByteArray *out, const FxCells *cells)
{
  g_byte_array_append (out, cells->bits, (cells->count + 15) / 16 * 2);
}

static void
mark_surface (FxCellRing *ring, FxCells *surface, const GArray *ranges, gboolean is_weak)
{
  for (guint i = 0; i < ranges->len; i++)
    for (guint32 cell = g_array_index (ranges, FxRange, i).start; cell < g_array_index (ranges, FxRange, i).end; cell++)
      {
        fx_cells_set (surface, cell, TRUE);
        fx_cells_set (ring->cells, cell, is_weak);
      }
}

/* 86Box expects every track up to the last, so an unformatted one is a turn of empty cells. */
static GByteArray *
encode_track (const FxTrack *track, gboolean has_surface)
{
  g_autoptr (FxCellRing) ring =
      fx_track_is_empty (track) ? fx_cell_ring_new (fx_cells_new (0), 2000) : fx_cell_ring_measure (track);
  g_autoptr (FxCells) surface = fx_cells_new (0);
  GByteArray *out = g_byte_array_new ();

  if (fx_track_is_empty (track))
    fx_cells_resize (ring->cells, USUAL_WORDS * 8);
  fx_cells_resize (surface, ring->cells->count);
  mark_surface (ring, surface, ring->weak, TRUE);
  mark_surface (ring, surface, ring->blank, FALSE);
  fx_put_le16 (out, fx_track_is_empty (track) ? 2 | CODE_MFM << CODE_SHIFT : describe_track (track, ring->cell_ns));
  fx_put_le32 (out, ring->cells->count);
  fx_put_le32 (out, 0);
  put_cells (out, ring->cells);
  if (has_surface)
    put_cells (out, surface);
  return out;
}

static guint
choose_flags (const FxDisk *disk)
{
  const FxMedia *media = &disk->media;
  guint hole =
      media->density == FX_DENSITY_EXTRA ? 2 : media->density == FX_DENSITY_HIGH || media->form_factor == FX_FORM_8;
  guint flags = HAS_COUNT | IS_FASTER | hole << HOLE_SHIFT | (media->heads > 1 ? TWO_SIDES : 0) |
                (media->write_protected ? PROTECTED : 0);

  for (guint i = 0; i < disk->slots->len; i++)
    {
      g_autoptr (FxTrack) flat = fx_track_to_weak_zones (fx_disk_get_slot (disk, i)->track);

      flags |= flat->zones->len > 0 ? HAS_SURFACE : 0;
    }
  return flags;
}

static GBytes *
encode_disk (const FxDisk *disk, guint stride)
{
  guint flags = choose_flags (disk), heads = flags & TWO_SIDES ? 2 : 1;
  GByteArray *out = g_byte_array_append (g_byte_array_new (), (const guint8 *) MAGIC, strlen (MAGIC));

  fx_put_le16 (out, VERSION);
  fx_put_le16 (out, flags);
  fx_put_run (out, 0, (gsize) 4 * ENTRIES_PER_SIDE * heads);
  for (gsize i = 0; i < (gsize) MIN (disk->media.cylinders * stride, ENTRIES_PER_SIDE) * heads; i++)
    {
      g_autoptr (GByteArray) track = encode_track (
          fx_disk_get_track (disk, fx_cyl_head (i / heads / stride, i % heads)), (flags & HAS_SURFACE) != 0);

      fx_set_le32 (out->data + HEADER_SIZE + 4 * i, out->len);
      g_byte_array_append (out, track->data, track->len);
    }
  return g_byte_array_free_to_bytes (out);
}

static gboolean
save_86f (const FxFormat *self, FxSave *save, GError **error)
{
  const FxDisk *disk = save->disk;
  gboolean is_paired = disk->media.cylinders <= WIDE_TRACK_CYLINDERS && !disk->media.double_stepped &&
                       fx_disk_get_metadata (disk, META_UNPAIRED) == NULL;

  fx_save_remember (save, GUESS_PAIRS, is_paired ? "yes" : "no");
  if (!fx_original_bytes_save (save, &fx_format_86f))
    fx_source_add (save->output, save->name, encode_disk (disk, is_paired ? 2 : 1));
  return TRUE;
}

const FxFormat fx_format_86f = {
  .id = "86f",
  .name = N_ ("86Box surface"),
  .description = N_ ("Cells of one revolution, with weak bits and holes"),
  .suffixes = { "86f" },
  .level = FX_LEVEL_CELLS,
  .counts_steps = TRUE,
  .identify = identify,
  .load = load_86f,
  .save = save_86f,
};
