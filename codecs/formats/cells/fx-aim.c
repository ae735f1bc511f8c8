/* The bytes that an Agat's controller reads, each with a flag. After MAME's aim_dsk.cpp; the end mark and the
 * second desync flag are as Agat emulators read them. */
#include "codecs/formats/cells/fx-aim.h"

#include "codecs/common/fx-reader.h"
#include "codecs/formats/shared/fx-agat-tracks.h"
#include "model/decode/fx-decode.h"
#include "model/decode/fx-layout.h"

#define TRACK_WORDS 6464

/* The high byte of a word. Others, such as those for the index pulse, put nothing on the surface. */
enum
{
  FLAG_DATA = 0x00,
  FLAG_DESYNC = 0x01,
  FLAG_END = 0x02,
  FLAG_OLD_DESYNC = 0x80
};

static guint16
get_word (const guint8 *bytes, guint index)
{
  return fx_get_le16 (bytes + 2 * (gsize) index);
}

static gboolean
is_desync (guint16 word)
{
  return word >> 8 == FLAG_DESYNC || word >> 8 == FLAG_OLD_DESYNC;
}

/* Fills @indexes with those of the words that stand for cells, and gives their number. */
static guint
list_recorded (const guint8 *bytes, guint16 *indexes)
{
  guint count = 0;

  for (guint i = 0; i < TRACK_WORDS && get_word (bytes, i) >> 8 != FLAG_END; i++)
    if (get_word (bytes, i) >> 8 == FLAG_DATA || is_desync (get_word (bytes, i)))
      indexes[count++] = i;
  return count;
}

static FxCells *
unpack (const guint8 *bytes)
{
  guint16 indexes[TRACK_WORDS];
  guint count = list_recorded (bytes, indexes);
  FxCells *cells = fx_cells_new (count * FX_AGAT_BYTE_CELLS);

  for (guint i = 0; i < count; i++)
    if (is_desync (get_word (bytes, indexes[i])))
      fx_agat_write_desync (cells);
    else
      fx_encoding_write_run (fx_scheme_agat.encoding, cells, get_word (bytes, indexes[i]), 1);
  if (count > 0 && fx_cells_get (cells, cells->count - 1))
    fx_cells_set (cells, 0, FALSE);
  return cells;
}

/* Where the first address field starts, else the first desync, else 0. */
static guint32
find_start (const FxCellStream *stream, guint *n_desyncs)
{
  FxRange within = { 0, stream->cells->count };
  guint32 first = FX_NO_CELL, address = FX_NO_CELL, cell;

  for (*n_desyncs = 0; (cell = fx_agat_find_desync (stream, within)) != FX_NO_CELL; ++*n_desyncs)
    {
      first = MIN (first, cell);
      if (fx_agat_read_mark (stream, cell) == FX_AGAT_ADDRESS_MARK)
        address = MIN (address, cell);
      within.start = cell + FX_AGAT_DESYNC_CELLS;
    }
  if (address != FX_NO_CELL)
    return address;
  return first != FX_NO_CELL ? first : 0;
}

/* Reads one turn as the controller does: each desync starts a byte afresh. The words start at the index, and gap
 * bytes before the first address field make them up to @min_words. */
static GArray *
read_words (const FxCells *cells, guint min_words)
{
  const FxCellStream stream = { cells, &stream };
  GArray *words = g_array_new (FALSE, FALSE, sizeof (guint16));
  const guint16 filler = fx_scheme_agat.gap_byte;
  guint n_desyncs, n_leading = 0;
  guint32 cell = find_start (&stream, &n_desyncs);
  guint32 end = cell + cells->count;

  while (cell + FX_AGAT_BYTE_CELLS <= end)
    {
      guint32 desync = fx_agat_find_desync (&stream, (FxRange){ cell, cell + FX_AGAT_BYTE_CELLS });
      guint16 word = FLAG_DESYNC << 8;
      guint8 byte;

      fx_scheme_agat.encoding->read (fx_scheme_agat.encoding, &stream, cell, &byte, 1);
      if (desync == FX_NO_CELL)
        word = byte;
      g_array_insert_val (words, cell >= cells->count ? n_leading++ : words->len, word);
      cell = desync != FX_NO_CELL ? desync + FX_AGAT_DESYNC_CELLS : cell + FX_AGAT_BYTE_CELLS;
    }
  while (words->len < min_words)
    g_array_insert_val (words, n_leading, filler);
  return words;
}

/* An edit that moves nothing leaves the file's own flags as they were. */
static gboolean
pack_over_origin (const FxCells *cells, GBytes *origin, guint8 *bytes)
{
  const guint8 *old = g_bytes_get_data (origin, NULL);
  g_autoptr (GArray) words = read_words (cells, 0);
  guint16 indexes[TRACK_WORDS];
  guint count = list_recorded (old, indexes);

  if (count != words->len)
    return FALSE;
  memcpy (bytes, old, g_bytes_get_size (origin));
  for (guint i = 0; i < count; i++)
    if (!is_desync (g_array_index (words, guint16, i)) || !is_desync (get_word (old, indexes[i])))
      fx_set_le16 (bytes + 2 * (gsize) indexes[i], g_array_index (words, guint16, i));
  return TRUE;
}

static void
pack (const FxTrack *track, guint8 *bytes)
{
  const FxCellStream *stream = &fx_layout_get_best (fx_track_get_layout (track))->stream;
  GBytes *origin = fx_track_get_origin (track, fx_format_aim.id);
  g_autoptr (FxCells) fitted = NULL;
  g_autoptr (GArray) words = NULL;
  guint n_desyncs;

  if (origin != NULL && pack_over_origin (stream->cells, origin, bytes))
    return;
  /* A desync is one word, but two bytes long. */
  find_start (stream, &n_desyncs);
  fitted = fx_agat_fit_cells (track, (TRACK_WORDS + MIN (n_desyncs, TRACK_WORDS)) * FX_AGAT_BYTE_CELLS);
  words = read_words (fitted, TRACK_WORDS);
  for (guint i = 0; i < TRACK_WORDS; i++)
    fx_set_le16 (bytes + 2 * (gsize) i, g_array_index (words, guint16, i));
}

static const FxAgatTracks tracks = { &fx_format_aim, TRACK_WORDS * sizeof (guint16), unpack, pack };

static guint
aim_identify (const FxFormat *self, const FxSource *source)
{
  return fx_agat_tracks_identify (&tracks, source);
}

static gboolean
aim_load (const FxFormat *self, FxLoad *load, GError **error)
{
  return fx_agat_tracks_load (&tracks, load, error);
}

static gboolean
aim_save (const FxFormat *self, FxSave *save, GError **error)
{
  return fx_agat_tracks_save (&tracks, save);
}

const FxFormat fx_format_aim = {
  .id = "aim",
  .name = N_ ("Agat AIM"),
  .description = N_ ("The bytes and desyncs of whole Agat 840K tracks"),
  .suffixes = { "aim" },
  .level = FX_LEVEL_CELLS,
  .schemes = { "agat" },
  .identify = aim_identify,
  .load = aim_load,
  .save = aim_save,
};
