#include "codecs/formats/cells/fx-woz-save.h"

#include "codecs/common/fx-recording.h"
#include "codecs/formats/cells/fx-woz-private.h"
#include "codecs/formats/cells/fx-woz-track.h"
#include "codecs/schemes/fx-apple.h"
#include "codecs/schemes/fx-mac.h"
#include "model/decode/fx-decode.h"

#include <zlib.h>

#define CREATOR "Fluxlens"
#define VERSION_WITH_FLUX 3
#define FIRST_BLOCK 3
#define SYNC_CELLS 10

typedef struct
{
  const FxDisk *disk;
  const FxWozDialect *dialect;
  FxWoz old;              /* Its dialect is NULL if there is none. */
  GArray *old_runs;       /* FxWozRun. */
  const FxScheme *scheme; /* Of a typical track, or NULL. */
  gboolean has_quarters;
  guint8 info[FX_WOZ_INFO_SIZE];
  guint8 maps[2][FX_WOZ_MAP_SIZE];
  guint largest[2]; /* In blocks, of cells and of flux. */
  guint n_tracks;
  GByteArray *tracks;
  GByteArray *zones;
} Writer;

static const FxWozRun *
find_old_run (const Writer *self, FxCylHead place)
{
  for (guint i = 0; i < self->old_runs->len; i++)
    if (fx_cyl_head_equal (g_array_index (self->old_runs, FxWozRun, i).place, place))
      return &g_array_index (self->old_runs, FxWozRun, i);
  return NULL;
}

static gboolean
is_untouched (const Writer *self)
{
  GBytes *meta = fx_disk_get_metadata (self->disk, FX_APPLESAUCE_META);
  g_autoptr (GBytes) old_meta = g_bytes_new_static (self->old.meta.data, self->old.meta.size);

  if (self->old.info == NULL || self->old.dialect != self->dialect || self->old.is_cut ||
      self->old_runs->len != self->disk->slots->len ||
      !self->old.info[FX_WOZ_WRITE_PROTECTED] != !self->disk->media.write_protected ||
      (meta != NULL && !g_bytes_equal (meta, old_meta)))
    return FALSE;
  for (guint i = 0; i < self->disk->slots->len; i++)
    {
      const FxSlot *slot = fx_disk_get_slot (self->disk, i);
      const FxCylHead *home = fx_recording_open_origin (fx_track_get_pristine (slot->track, FX_WOZ_FILE));

      if (home == NULL || !fx_cyl_head_equal (*home, slot->place))
        return FALSE;
    }
  return TRUE;
}

static void
survey_disk (Writer *self)
{
  const FxLayout *layout = fx_track_get_layout (fx_recording_find_typical (self->disk));

  self->scheme = layout->sectors->len > 0 ? fx_layout_get_sector (layout, 0)->scheme : NULL;
  if (self->dialect != &fx_woz_2)
    self->has_quarters = self->dialect == &fx_woz_1;
  else if (self->scheme != NULL)
    self->has_quarters = self->scheme != &fx_scheme_mac;
  else
    self->has_quarters = self->disk->media.form_factor != FX_FORM_3_5;
  if (self->old.dialect != NULL && fx_woz_has_quarters (&self->old) != self->has_quarters)
    {
      self->old.dialect = NULL;
      g_array_set_size (self->old_runs, 0);
    }
}

/* A drive of any speed may have captured the disk, so the timing is that of its own machine. */
static guint
choose_timing (const Writer *self, gboolean is_mfm)
{
  if (self->old.dialect != NULL)
    return fx_woz_get_timing (&self->old);
  if (is_mfm && self->disk->media.density >= FX_DENSITY_HIGH)
    return FX_WOZ_SMALL_TIMING / 2;
  return self->has_quarters ? FX_WOZ_USUAL_TIMING : FX_WOZ_SMALL_TIMING;
}

static void
start_info (Writer *self)
{
  GBytes *creator = fx_disk_get_metadata (self->disk, FX_META_CREATOR);
  gboolean is_mfm = self->scheme != NULL && self->scheme->encoding != &fx_encoding_apple_gcr;
  FxReader name = creator != NULL ? fx_reader_for_bytes (creator) : (FxReader){ 0 };
  guint8 *info = self->info;

  if (name.size == 0 || name.size > FX_APPLESAUCE_CREATOR_SIZE)
    name = (FxReader){ (const guint8 *) CREATOR, strlen (CREATOR) };
  /* The flags for synchronised and cleaned tracks carry over between versions. */
  if (self->old.dialect != NULL && self->old.dialect != &fx_woz_moof && self->dialect != &fx_woz_moof)
    memcpy (info, self->old.info, FX_WOZ_CREATOR);
  memset (info + FX_WOZ_CREATOR, ' ', FX_APPLESAUCE_CREATOR_SIZE);
  memcpy (info + FX_WOZ_CREATOR, name.data, name.size);
  info[FX_WOZ_VERSION] = self->dialect == &fx_woz_2 ? 2 : 1;
  info[FX_WOZ_TYPE] = self->has_quarters ? FX_WOZ_TYPE_5_25 : FX_WOZ_TYPE_3_5;
  if (self->dialect == &fx_woz_moof)
    info[FX_WOZ_TYPE] = is_mfm ? FX_MOOF_TYPE_MFM : CLAMP (self->disk->media.heads, 1, 2);
  if (self->dialect != &fx_woz_1)
    info[self->dialect->timing] = choose_timing (self, is_mfm);
}

static void
make_info (Writer *self)
{
  if (self->old.info != NULL && self->old.dialect == self->dialect)
    memcpy (self->info, self->old.info, FX_WOZ_INFO_SIZE);
  else
    start_info (self);
  if (self->dialect == &fx_woz_2)
    self->info[FX_WOZ_SIDES] = self->has_quarters ? 1 : CLAMP (self->disk->media.heads, 1, 2);
  self->info[FX_WOZ_WRITE_PROTECTED] = self->disk->media.write_protected;
}

static void
put_blocks (Writer *self, const guint8 *bytes, gsize size, guint32 count, gboolean is_flux)
{
  guint8 *entry = self->tracks->data + (gsize) self->n_tracks * FX_WOZ_ENTRY_SIZE;
  guint blocks = (size + FX_WOZ_BLOCK_SIZE - 1) / FX_WOZ_BLOCK_SIZE;

  fx_set_le16 (entry + FX_WOZ_ENTRY_BLOCK,
               FIRST_BLOCK + (self->tracks->len - FX_WOZ_MAP_SIZE * FX_WOZ_ENTRY_SIZE) / FX_WOZ_BLOCK_SIZE);
  fx_set_le16 (entry + FX_WOZ_ENTRY_BLOCKS, blocks);
  fx_set_le32 (entry + FX_WOZ_ENTRY_COUNT, count);
  if (size > 0)
    memcpy (fx_put_run (self->tracks, 0, (gsize) blocks * FX_WOZ_BLOCK_SIZE), bytes, size);
  self->largest[is_flux] = MAX (self->largest[is_flux], blocks);
}

/* Cells that do not fit are cut off. */
static void
put_old_track (Writer *self, const FxCells *cells, guint32 splice)
{
  guint8 *bytes = fx_put_run (self->tracks, 0, FX_WOZ1_TRACK_SIZE);
  guint32 count = MIN (cells->count, FX_WOZ1_BYTES_USED * 8);

  memcpy (bytes, cells->bits, (count + 7) / 8);
  fx_set_le16 (bytes + FX_WOZ1_BYTES_USED, (count + 7) / 8);
  fx_set_le16 (bytes + FX_WOZ1_BIT_COUNT, count);
  fx_set_le16 (bytes + FX_WOZ1_SPLICE, splice != 0 ? (guint64) splice * count / FX_TURN : FX_WOZ1_NO_SPLICE);
  if (splice == 0)
    return;
  /* A program that writes the track fills the splice with this. */
  bytes[FX_WOZ1_SPLICE_NIBBLE] = FX_SYNC_NIBBLE;
  bytes[FX_WOZ1_SPLICE_CELLS] = SYNC_CELLS;
}

/* Few readers know flux tracks, so only a track that came as one is written as one. Gives whether it was. */
static gboolean
put_track (Writer *self, const FxSlot *slot)
{
  const FxWozRun *run = find_old_run (self, slot->place);
  const FxTrack *track = slot->track;
  g_autoptr (FxCells) cells = NULL;

  if (run != NULL && run->is_flux && self->dialect != &fx_woz_1 && track->revolutions->len == 1 &&
      track->zones->len == 0)
    {
      g_autoptr (GBytes) flux = fx_woz_make_flux (track);

      put_blocks (self, g_bytes_get_data (flux, NULL), g_bytes_get_size (flux), g_bytes_get_size (flux), TRUE);
      return TRUE;
    }
  cells = fx_woz_make_cells (track, self->n_tracks, self->zones);
  if (self->dialect == &fx_woz_1)
    put_old_track (self, cells, track->splice);
  else
    put_blocks (self, cells->bits, (cells->count + 7) / 8, cells->count, FALSE);
  return FALSE;
}

static gboolean
is_free (const Writer *self, guint entry)
{
  return entry < FX_WOZ_MAP_SIZE && self->maps[FALSE][entry] == FX_WOZ_NO_TRACK &&
         self->maps[TRUE][entry] == FX_WOZ_NO_TRACK;
}

/* A track covers the quarters that it did before. A new one on a whole or half cylinder covers one to each side. */
static void
spread_track (Writer *self, guint home)
{
  const FxWozRun *run = find_old_run (self, (FxCylHead){ home, 0 });
  guint8 *map = self->maps[self->maps[TRUE][home] != FX_WOZ_NO_TRACK];
  FxRange entries = run != NULL ? run->entries : (FxRange){ MAX (home, 1) - 1, home + 2 };

  if (run == NULL && home % 2 != 0)
    return;
  for (guint entry = home; entry > entries.start && is_free (self, entry - 1); entry--)
    map[entry - 1] = map[home];
  for (guint entry = home + 1; entry < entries.end && is_free (self, entry); entry++)
    map[entry] = map[home];
}

/* The entry for @place, or one past the map. */
static guint
find_entry (const Writer *self, FxCylHead place)
{
  if (self->has_quarters)
    return place.head == 0 ? MIN (place.quarter, FX_WOZ_MAP_SIZE) : FX_WOZ_MAP_SIZE;
  return fx_recording_holds_place (place, FX_WOZ_MAP_SIZE / 2) ? place.quarter / 2 + place.head : FX_WOZ_MAP_SIZE;
}

static void
put_tracks (Writer *self)
{
  guint homes[FX_WOZ_MAP_SIZE] = { 0 };

  memset (self->maps, FX_WOZ_NO_TRACK, sizeof self->maps);
  if (self->dialect != &fx_woz_1)
    fx_put_run (self->tracks, 0, (gsize) FX_WOZ_MAP_SIZE * FX_WOZ_ENTRY_SIZE);
  for (guint i = 0; i < self->disk->slots->len; i++)
    {
      const FxSlot *slot = fx_disk_get_slot (self->disk, i);
      guint entry = find_entry (self, slot->place);
      gboolean is_flux;

      if (entry == FX_WOZ_MAP_SIZE || fx_track_is_empty (slot->track))
        continue;
      is_flux = put_track (self, slot);
      self->maps[is_flux][entry] = self->n_tracks;
      homes[self->n_tracks++] = entry;
    }
  for (guint i = 0; i < self->n_tracks && self->has_quarters; i++)
    spread_track (self, homes[i]);
}

static void
finish_info (Writer *self)
{
  guint end = FIRST_BLOCK + (self->tracks->len - FX_WOZ_MAP_SIZE * FX_WOZ_ENTRY_SIZE) / FX_WOZ_BLOCK_SIZE;

  fx_set_le16 (self->info + self->dialect->largest_track, self->largest[FALSE]);
  fx_set_le16 (self->info + self->dialect->largest_flux, self->largest[TRUE]);
  fx_set_le16 (self->info + self->dialect->flux_block, self->largest[TRUE] > 0 ? end : 0);
  if (self->largest[TRUE] > 0 && self->dialect == &fx_woz_2)
    self->info[FX_WOZ_VERSION] = MAX (self->info[FX_WOZ_VERSION], VERSION_WITH_FLUX);
}

/* WRIT has a checksum for each track that it describes, by which its readers can tell what has changed. */
static void
copy_other_chunks (const Writer *self, GByteArray *out)
{
  static const char *const own[] = { "INFO", "TMAP", "TRKS", "FLUX", "META", FX_WOZ_ZONE_CHUNK };
  FxReader reader = self->old.file;
  FxChunk chunk;

  while (self->old.dialect == self->dialect && fx_chunk_next (&reader, &chunk))
    {
      gboolean is_own = FALSE;

      for (guint i = 0; i < G_N_ELEMENTS (own); i++)
        is_own = is_own || fx_chunk_is (&chunk, own[i]);
      if (!is_own && !chunk.is_cut)
        fx_chunk_put (out, (const char *) chunk.id, chunk.body.data, chunk.body.size);
    }
}

static GBytes *
write_file (Writer *self)
{
  GBytes *meta = fx_disk_get_metadata (self->disk, FX_APPLESAUCE_META);
  GByteArray *out = g_byte_array_new ();

  survey_disk (self);
  make_info (self);
  put_tracks (self);
  if (self->dialect != &fx_woz_1)
    finish_info (self);
  memcpy (fx_put_run (out, 0, FX_WOZ_HEADER_SIZE), self->dialect->magic, FX_WOZ_HEADER_CRC);
  fx_chunk_put (out, "INFO", self->info, FX_WOZ_INFO_SIZE);
  fx_chunk_put (out, "TMAP", self->maps[FALSE], FX_WOZ_MAP_SIZE);
  fx_chunk_put (out, "TRKS", self->tracks->data, self->tracks->len);
  if (self->largest[TRUE] > 0)
    fx_chunk_put (out, "FLUX", self->maps[TRUE], FX_WOZ_MAP_SIZE);
  copy_other_chunks (self, out);
  if (meta != NULL)
    fx_chunk_put (out, "META", g_bytes_get_data (meta, NULL), g_bytes_get_size (meta));
  if (self->zones->len > 0)
    fx_chunk_put (out, FX_WOZ_ZONE_CHUNK, self->zones->data, self->zones->len);
  fx_set_le32 (out->data + FX_WOZ_HEADER_CRC,
               crc32_z (0, out->data + FX_WOZ_HEADER_SIZE, out->len - FX_WOZ_HEADER_SIZE));
  return g_byte_array_free_to_bytes (out);
}

gboolean
fx_woz_save (FxSave *save, const FxWozDialect *dialect)
{
  GBytes *old = fx_disk_get_metadata (save->disk, FX_WOZ_FILE);
  g_autoptr (GByteArray) tracks = g_byte_array_new ();
  g_autoptr (GByteArray) zones = g_byte_array_new ();
  g_autoptr (GArray) runs = NULL;
  Writer self = { save->disk, dialect, .tracks = tracks, .zones = zones };

  runs = old != NULL && fx_woz_parse (&self.old, old, NULL) ? fx_woz_list_runs (&self.old)
                                                            : g_array_new (FALSE, FALSE, sizeof (FxWozRun));
  self.old_runs = runs;
  fx_source_add (save->output, save->name, is_untouched (&self) ? g_bytes_ref (old) : write_file (&self));
  return TRUE;
}
