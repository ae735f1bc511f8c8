/* Whatever works on words or vectors must give what a cell-by-cell reckoning does. */
#include "codecs/encodings/fx-crc.h"
#include "codecs/encodings/fx-fm-mfm.h"
#include "model/base/fx-cpu.h"
#include "model/base/fx-file-read.h"
#include "model/decode/fx-decode.h"
#include "model/decode/fx-lazy-revolution.h"
#include "model/edit/fx-edit-layout.h"
#include "model/surface/fx-cells-find.h"
#include "tests/support/fx-test.h"

#include <math.h>

#define CELL 2000.0

static FxCells *
make_cells (guint32 seed, guint32 count)
{
  g_autofree guint8 *bits = fx_test_bytes (seed, count / 8 + 1);

  return fx_cells_new_from_bits (bits, count);
}

static guint32
find_one_by_one (const FxCellStream *stream, FxRange within, guint32 pattern, guint count)
{
  for (guint32 cell = within.start; cell < within.end; cell++)
    if (fx_stream_get (stream, cell, count) == pattern)
      return cell;
  return FX_NO_CELL;
}

static void
test_find (void)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (1);
  guint n_found = 0;

  for (guint round = 0; round < 4000; round++)
    {
      int length = g_rand_int_range (random, 1, 3000);
      g_autoptr (FxCells) cells = make_cells (round, length);
      FxCellStream stream = { cells, round % 2 ? &stream : NULL };
      guint count = g_rand_int_range (random, 1, 33);
      guint32 pattern = fx_stream_get (&stream, g_rand_int_range (random, 0, length), count);
      FxRange within = { g_rand_int_range (random, 0, length / 2 + 1), g_rand_int_range (random, 0, length + 100) };
      guint32 expected = find_one_by_one (&stream, within, pattern, count);

      for (int vectors = FALSE; vectors <= TRUE; vectors++)
        {
          fx_cpu_allow_vectors (vectors);
          g_assert_cmpuint (fx_stream_find (&stream, within, pattern, count), ==, expected);
        }
      n_found += expected != FX_NO_CELL;
    }
  g_assert_cmpuint (n_found, >, 1000);
  g_assert_cmpuint (n_found, <, 3900);
}

/* The search leaps over cells that have no two transitions side by side. */
static void
test_find_pairs (void)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (2);

  for (guint round = 0; round < 600; round++)
    {
      int size = g_rand_int_range (random, 8, 1200);
      g_autofree guint8 *bytes = fx_test_bytes (round, size);
      g_autoptr (FxCells) cells = fx_cells_new (0);
      FxCellStream stream = { cells, &stream };
      guint count = g_rand_int_range (random, 2, 33);
      guint32 pair = 0, pattern, expected;
      FxRange within;

      fx_encoding_mfm.write (&fx_encoding_mfm, cells, bytes, size);
      for (guint i = 0; i <= round % 4; i++)
        {
          /* Every other round, across the edge of a leap. */
          pair = g_rand_int_range (random, 32, size * 16 - 32);
          pair = round % 2 && pair > 2048 ? pair / 2048 * 2048 - pair % 3 : pair;
          fx_cells_set (cells, pair, TRUE);
          fx_cells_set (cells, pair + 1, TRUE);
        }
      pattern = fx_stream_get (&stream, pair - g_rand_int_range (random, 0, (int) count - 1), count);
      within = (FxRange){ 0, cells->count };
      expected = find_one_by_one (&stream, within, pattern, count);
      g_assert_cmpuint (expected, <=, pair);
      fx_cpu_allow_vectors (TRUE);
      g_assert_cmpuint (fx_stream_find (&stream, within, pattern, count), ==, expected);
    }
}

/* MFM with @jitter and a wandering speed. One interval in @fault_every is a stray pulse or a long blank. */
static FxFlux *
make_flux (guint32 seed, double jitter, guint32 most, int fault_every)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (seed);
  FxFlux *flux = fx_flux_new (most);

  for (double at = CELL; at < FX_TURN - 2 * CELL && flux->count < most;)
    {
      double cells = g_rand_int_range (random, 2, 5);
      guint32 angle = (guint32) (at + g_rand_double_range (random, -jitter, jitter) * CELL);

      flux->at[flux->count] = flux->count > 0 ? MAX (angle, flux->at[flux->count - 1]) : angle;
      flux->count++;
      if (g_rand_int_range (random, 0, fault_every) == 0)
        cells = g_rand_boolean (random) ? 0.1 : g_rand_double_range (random, 5, 300);
      at += cells * CELL * (1 + 0.08 * sin (at / 2e7));
    }
  return flux;
}

static void
assert_follows_trace (const FxPll *pll, const FxFlux *flux, const FxPllResult *result, double reach)
{
  g_autofree FxPllStep *steps = fx_pll_trace (pll, flux);
  guint32 n_cells = 0;

  for (guint32 i = 0; i < flux->count; i++)
    {
      g_assert_true (fx_cells_get (result->cells, steps[i].cell));
      n_cells += i == 0 || steps[i].cell != steps[i - 1].cell;
      g_assert_cmpfloat_with_epsilon (fx_timing_map_get_cell (result->anchors, flux->at[i]), steps[i].cell + 0.5,
                                      reach);
    }
  g_assert_cmpuint (fx_cells_count_ones (result->cells), ==, n_cells);
}

static void
test_loop (void)
{
  static const struct
  {
    double jitter;
    guint32 most;
    int fault_every;
    double reach; /* How far the anchors may put a transition from the middle of its cell. */
  } cases[] = { { 0, 50000, G_MAXINT, 0.2 }, { 0.1, 50000, G_MAXINT, 0.35 }, { 0.1, 50000, 300, 3 },
                { 0.9, 50000, 50, 9 },       { 0.1, 777, G_MAXINT, 0.35 },   { 0.1, 9, G_MAXINT, 0.5 },
                { 0.1, 1, G_MAXINT, 0.1 } };
  const FxPll pll = { CELL, FX_PLL_PHASE_GAIN, FX_PLL_RATE_GAIN };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      g_autoptr (FxFlux) flux = make_flux (i, cases[i].jitter, cases[i].most, cases[i].fault_every);
      FxPllResult results[2];

      for (int vectors = FALSE; vectors <= TRUE; vectors++)
        {
          fx_cpu_allow_vectors (vectors);
          results[vectors] = fx_pll_run (&pll, flux, FX_TURN);
        }
      g_assert_true (fx_cells_equal (results[0].cells, results[1].cells));
      g_assert_cmpmem (results[0].anchors->data, results[0].anchors->len * sizeof (FxAnchor), results[1].anchors->data,
                       results[1].anchors->len * sizeof (FxAnchor));
      g_assert_cmpfloat (results[0].jitter, ==, results[1].jitter);
      assert_follows_trace (&pll, flux, &results[1], cases[i].reach);
      fx_pll_result_clear (&results[0]);
      fx_pll_result_clear (&results[1]);
    }
}

/* The blanks are long enough to overflow a word. */
static void
test_scp_words (void)
{
  g_autoptr (FxDisk) disk = fx_disk_new ();
  g_autoptr (FxExport) export = NULL;
  FxTrack *track = fx_track_new ();

  for (guint i = 0; i < 3; i++)
    {
      FxFlux *flux = make_flux (i, 0.02, 20000, 300);

      for (guint32 at = flux->count / 2; at < flux->count; at++)
        flux->at[at] = MIN (flux->at[at] + 4000000, FX_TURN - 100 * (flux->count - at));
      fx_track_add_revolution (track, fx_revolution_new_flux (flux, 190000000 + 10000000 * i));
    }
  fx_disk_set_track (disk, fx_cyl_head (0, 0), track);
  export = fx_test_export (disk, "scp", "blanks.scp");
  for (guint i = 0; i < 3; i++)
    {
      const FxRevolution *read = fx_track_get_revolution (fx_disk_get_slot (export->read_back->disk, 0)->track, i);
      g_autoptr (FxFlux) written = fx_revolution_dup_flux (fx_track_get_revolution (track, i));
      g_autoptr (FxFlux) plain = (fx_cpu_allow_vectors (FALSE), fx_revolution_dup_flux (read));
      g_autoptr (FxFlux) fast = (fx_cpu_allow_vectors (TRUE), fx_revolution_dup_flux (read));

      g_assert_cmpmem (plain->at, plain->count * sizeof (guint32), fast->at, fast->count * sizeof (guint32));
      g_assert_cmpuint (fast->count, ==, written->count);
      for (guint32 at = 0; at < fast->count; at++)
        g_assert_cmpuint (fx_angle_distance (fast->at[at], written->at[at]), <=, 32);
    }
}

static void
test_crc (void)
{
  g_autofree guint8 *bytes = fx_test_bytes (1, 100);
  guint16 crc = 0xffff;

  g_assert_cmphex (fx_crc_ccitt (0xffff, (const guint8 *) "123456789", 9), ==, 0x29b1);
  for (guint count = 0; count < 100; count++)
    {
      g_assert_cmphex (fx_crc_ccitt (0xffff, bytes, count), ==, crc);
      for (int bit = 7; bit >= 0; bit--)
        crc = (guint16) (crc << 1 ^ ((crc >> 15 ^ bytes[count] >> bit) & 1 ? 0x1021 : 0));
    }
}

static void
assert_clocked (const FxEncoding *encoding, guint32 lead, guint count)
{
  g_autofree guint8 *bytes = fx_test_bytes (lead, count), *read = g_malloc (count);
  g_autoptr (FxCells) cells = make_cells (count, lead);
  g_autoptr (FxCells) expected = make_cells (count, lead);
  FxCellStream stream = { cells, NULL };

  encoding->write (encoding, cells, bytes, count);
  for (guint bit = 0; bit < 8 * count; bit++)
    {
      gboolean data = bytes[bit / 8] >> (7 - bit % 8) & 1;

      fx_cells_append (expected, encoding->clock (encoding, fx_cells_history (expected), data) << 1 | data, 2);
    }
  g_assert_true (fx_cells_equal (cells, expected));
  encoding->read (encoding, &stream, lead, read, count);
  g_assert_cmpmem (read, count, bytes, count);
}

static void
test_clocked (void)
{
  for (guint32 lead = 0; lead < 18; lead++)
    for (guint count = 1; count < 14; count++)
      {
        assert_clocked (&fx_encoding_fm, lead, count);
        assert_clocked (&fx_encoding_mfm, lead, count);
      }
}

static void
test_bad_runs (void)
{
  g_autoptr (FxCells) cells = make_cells (1, 500);
  FxCellStream stream = { cells, &stream };
  guint expected = 0;

  for (guint32 cell = 16; cell < 700; cell++)
    {
      guint32 recent = fx_stream_get (&stream, cell - 3, 4);

      g_assert_cmpuint (fx_encoding_count_bad_runs (&fx_encoding_mfm, &stream, (FxRange){ 0, cell }), ==, expected);
      expected += recent == 0 || (recent & 3) == 3;
    }
}

static void
check_reading (guint revolution, gpointer layout)
{
  const FxDecodedRevolution *decoded = fx_layout_get_revolution (layout, revolution);

  g_assert_cmpuint (decoded->sectors->len, ==, 9);
  g_assert_cmpuint (decoded->fields->len, ==, fx_layout_get_best (layout)->fields->len);
  for (guint i = 0; i < 9; i++)
    {
      const FxSector *sector_reading = fx_layout_get_sector_reading (layout, i, revolution);
      g_autofree guint8 *bytes = fx_test_bytes (fx_test_seed (fx_cyl_head (0, 0), i + 1), 512);

      g_assert_cmpuint (sector_reading->revolution, ==, revolution);
      g_assert_cmpmem (sector_reading->values.data, sector_reading->values.size, bytes, 512);
    }
}

static void
test_lazy_revolutions (void)
{
  g_autoptr (FxTrack) written = fx_test_track ("ibm-mfm", fx_cyl_head (0, 0), 9, 512, 100000);
  g_autoptr (FxTrack) track = fx_test_capture (written, 8, 0.03, 1);
  const FxLayout *layout = fx_track_get_layout (track);
  const FxDecodedRevolution *best = fx_layout_get_best (layout);
  guint32 turn = fx_decoded_count_cells (best);

  g_assert_null (layout->all_revolutions[2].stream.cells);
  /* A head that reads on meets the same cells, two turns later. */
  g_assert_true (fx_streams_agree (&best->stream, 100, &best->stream, 2 * turn + 100, turn - 200));
  g_assert_cmpfloat_with_epsilon (fx_decoded_get_angle (best, 4.5 * turn), 4.5 * FX_TURN, FX_TURN / 100.0);
  g_assert_null (layout->all_revolutions[2].fields);
  fx_parallel_for (8, check_reading, (gpointer) layout, NULL);
}

/* A zone keeps the first revolution from settling the track, so all are read before the spare ones are dropped. */
static void
test_lazy_after_decoding (void)
{
  g_autoptr (FxTrack) written = fx_test_track ("ibm-mfm", fx_cyl_head (0, 0), 9, 512, 100000);
  g_autoptr (FxTrack) track = fx_test_capture (written, 8, 0.03, 1);
  const FxLayout *layout;

  fx_track_add_zone (track, FX_ZONE_WEAK, (FxRange){ FX_TURN - 20000, FX_TURN - 10000 });
  layout = fx_track_get_layout (track);
  g_assert_true (layout->is_unanimous);
  for (guint i = 0; i < 8; i++)
    g_assert_cmpint (layout->all_revolutions[i].stream.cells != NULL, ==, i == layout->best_revolution);
  fx_parallel_for (8, check_reading, (gpointer) layout, NULL);
}

/* One revolution of @first, then two of @later. */
static FxTrack *
capture_changing (const FxTrack *first, const FxTrack *later)
{
  g_autoptr (FxTrack) start = fx_test_capture (first, 1, 0.03, 1);
  FxTrack *track = fx_test_capture (later, 3, 0.03, 2);

  fx_track_set_revolution (track, 0, fx_revolution_ref (fx_track_get_revolution (start, 0)));
  return track;
}

static FxTrack *
spoil (const FxTrack *track, guint index)
{
  return fx_edit_write (track, fx_layout_get_sector (fx_track_get_layout (track), index), 7, (const guint8 *) "worn", 4,
                        (FxCheckPolicy){ FX_CHECK_KEEP }, NULL);
}

static FxTrack *
lose_id (const FxTrack *track, guint index)
{
  const FxSector *sector = fx_layout_get_sector (fx_track_get_layout (track), index);
  const FxCells *cells = fx_layout_get_best (fx_track_get_layout (track))->stream.cells;
  FxCells *damaged = fx_cells_new_from_bits (cells->bits, cells->count);

  fx_cells_set (damaged, sector->record_cells[FX_RECORD_ID] + 26, TRUE);
  return fx_track_new_single (fx_revolution_new_cells (damaged, FX_TURN));
}

static void
test_later_revolutions_fail (void)
{
  g_autoptr (FxTrack) written = fx_test_track ("ibm-mfm", fx_cyl_head (0, 0), 9, 512, 100000);
  g_autoptr (FxTrack) spoilt = spoil (written, 5);
  g_autoptr (FxTrack) worn = lose_id (spoilt, 2);
  g_autoptr (FxTrack) track = capture_changing (written, worn);
  const FxLayout *layout = fx_track_get_layout (track);

  g_assert_cmpuint (layout->states[FX_SECTOR_GOOD], ==, 9);
  g_assert_false (layout->is_unanimous);
  g_assert_null (fx_layout_get_sector_reading (layout, 2, 1));
  for (guint i = 3; i < 9; i++)
    g_assert_cmpuint (fx_sector_get_number (fx_layout_get_sector_reading (layout, i, 1)), ==, i + 1);
  g_assert_cmpint (fx_layout_get_sector_reading (layout, 5, 1)->states[FX_RECORD_DATA], ==, FX_CHECK_BAD);
}

/* Whatever the first revolution lacks, and however cleanly, the others are read. */
static void
test_first_revolution_fails (void)
{
  g_autoptr (FxTrack) written = fx_test_track ("ibm-mfm", fx_cyl_head (0, 0), 9, 512, 100000);
  FxTrack *firsts[] = { spoil (written, 0), lose_id (written, 0), lose_id (written, 4), lose_id (written, 8),
                        fx_edit_delete_sector (written, fx_layout_get_sector (fx_track_get_layout (written), 8),
                                               NULL) };

  for (guint i = 0; i < G_N_ELEMENTS (firsts); i++)
    {
      g_autoptr (FxTrack) first = firsts[i];
      g_autoptr (FxTrack) track = capture_changing (first, written);

      g_assert_cmpuint (fx_track_get_layout (first)->states[FX_SECTOR_GOOD], ==, 8);
      g_assert_cmpuint (fx_track_get_layout (track)->states[FX_SECTOR_GOOD], ==, 9);
      g_assert_cmpuint (fx_track_get_layout (track)->best_revolution, ==, 1);
    }
}

/* Changes close together are kept as one, and others in a chain. */
static void
test_changed_flux (void)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (1);
  g_autoptr (FxFlux) expected = make_flux (1, 0, 20000, G_MAXINT);
  g_autoptr (FxRevolution) revolution = fx_revolution_new_flux (make_flux (1, 0, 20000, G_MAXINT), FX_TURN);

  for (guint round = 0; round < 100; round++)
    {
      g_autoptr (FxRevolution) before = revolution;
      g_autoptr (FxFlux) read = NULL;
      FxFlux *flux = fx_flux_new (expected->count);

      expected->at[g_rand_int_range (random, 0, round % 20 < 10 ? 100 : 20000)]++;
      flux->count = expected->count;
      memcpy (flux->at, expected->at, expected->count * sizeof (guint32));
      revolution = fx_revolution_new_changed (before, flux);
      read = fx_revolution_dup_flux (revolution);
      g_assert_cmpmem (read->at, read->count * sizeof (guint32), expected->at, expected->count * sizeof (guint32));
    }
}

static void
test_file_sizes (void)
{
  static const gsize sizes[] = { 0, 1, 4 << 20, (4 << 20) + 1, (9 << 20) - 1 };
  g_autofree guint8 *bytes = fx_test_bytes (1, 9 << 20);
  g_autofree char *path = fx_test_path ("parts");
  g_autoptr (GFile) file = g_file_new_for_path (path);

  for (guint i = 0; i < G_N_ELEMENTS (sizes); i++)
    {
      g_autoptr (GBytes) read = NULL;

      g_assert_true (g_file_set_contents (path, (const char *) bytes, (gssize) sizes[i], NULL));
      read = fx_file_read (file, NULL, NULL);
      g_assert_cmpmem (g_bytes_get_data (read, NULL), g_bytes_get_size (read), bytes, sizes[i]);
    }
}

int
main (int argc, char **argv)
{
  fx_test_init (&argc, &argv);
  g_test_add_func ("/fast-paths/find", test_find);
  g_test_add_func ("/fast-paths/find-pairs", test_find_pairs);
  g_test_add_func ("/fast-paths/loop", test_loop);
  g_test_add_func ("/fast-paths/scp-words", test_scp_words);
  g_test_add_func ("/fast-paths/crc", test_crc);
  g_test_add_func ("/fast-paths/clocked", test_clocked);
  g_test_add_func ("/fast-paths/bad-runs", test_bad_runs);
  g_test_add_func ("/fast-paths/folded-readings", test_lazy_revolutions);
  g_test_add_func ("/fast-paths/folded-after-reading", test_lazy_after_decoding);
  g_test_add_func ("/fast-paths/later-revolutions-fail", test_later_revolutions_fail);
  g_test_add_func ("/fast-paths/first-revolution-fails", test_first_revolution_fails);
  g_test_add_func ("/fast-paths/changed-flux", test_changed_flux);
  g_test_add_func ("/fast-paths/file-sizes", test_file_sizes);
  return g_test_run ();
}
