/* From cells and flux to layouts. */
#include "codecs/encodings/fx-crc.h"
#include "codecs/encodings/fx-fm-mfm.h"
#include "codecs/schemes/ibm/fx-ibm.h"
#include "model/decode/fx-decode.h"
#include "model/drive/fx-capture.h"
#include "model/edit/fx-edit-sector.h"
#include "model/edit/fx-weak-bits.h"
#include "model/surface/fx-cells-find.h"
#include "tests/support/fx-test-flux.h"

#include <math.h>

#define ORIGIN ((FxCylHead){ 0, 0 })

static void
assert_all_good (const FxTrack *track, guint n_sectors, guint32 size)
{
  fx_test_assert_made_for (track, ORIGIN, n_sectors, size);
}

static const FxCells *
get_cells (const FxTrack *track)
{
  return fx_revolution_get_cells (fx_track_get_revolution (track, 0));
}

static FxTrack *
wrap_cells (FxCells *cells)
{
  return fx_track_new_single (fx_revolution_new_cells (cells, fx_duration_for_rpm (300)));
}

static void
test_known_values (void)
{
  static const guint8 id[] = { 0xa1, 0xa1, 0xa1, 0xfe, 0, 0, 1, 2 };
  g_autoptr (FxCells) mfm = fx_cells_new (0);
  g_autoptr (FxCells) fm = fx_cells_new (0);
  FxSectorValues values = fx_scheme_make_values (&fx_scheme_ibm_fm, ORIGIN, 1, NULL, 128);

  g_assert_cmphex (fx_crc_ccitt (0xffff, (const guint8 *) "123456789", 9), ==, 0x29b1);
  g_assert_cmphex (fx_crc_ccitt (0xffff, id, sizeof id), ==, 0xca6f);
  g_assert_cmphex (values.checks[FX_RECORD_ID], ==, 0xd2c3);
  fx_encoding_write_run (&fx_encoding_mfm, mfm, 0x4e, 2);
  g_assert_cmphex (fx_cells_history (mfm), ==, 0x92549254);
  fx_scheme_ibm_fm.encode (&fx_scheme_ibm_fm, &values, FX_RECORD_ID, fm);
  g_assert_cmphex (fx_cells_peek (fm, 0) >> 48, ==, 0xf57e);
}

static void
test_find_matches_plain_search (void)
{
  g_autofree guint8 *bits = fx_test_bytes (1, 512);
  g_autoptr (FxCells) cells = fx_cells_new_from_bits (bits, 4093);
  FxCellStream stream = { cells, &stream };

  for (guint32 cell = 0; cell < cells->count; cell++)
    g_assert_cmpuint (
        fx_stream_find (&stream, (FxRange){ cell / 2, cells->count }, fx_stream_get (&stream, cell, 32), 32), ==, cell);
}

static void
test_fields_cover_the_turn (void)
{
  g_autoptr (FxTrack) track = fx_test_track ("ibm-mfm", ORIGIN, 9, 512, 100000);
  const FxDecodedRevolution *decoded = fx_layout_get_best (fx_track_get_layout (track));
  guint32 covered = 0;

  assert_all_good (track, 9, 512);
  for (guint i = 0; i < decoded->fields->len; i++)
    {
      const FxField *field = g_ptr_array_index (decoded->fields, i);

      g_assert_cmpuint (field->cells.start, ==, covered);
      covered = field->cells.end;
    }
  g_assert_cmpuint (covered, ==, 100000);
  g_assert_cmpstr (fx_decoded_get_field_at (decoded, 95 * 16, NULL)->name, ==, "Index mark");
  g_assert_cmpfloat_with_epsilon (fx_layout_get_data_rate (fx_track_get_layout (track)), 250000, 1);
}

static void
test_rate_is_measured (void)
{
  static const struct
  {
    const char *scheme;
    guint n_sectors;
    guint32 size;
    guint32 n_cells;
  } cases[] = {
    { "ibm-mfm", 9, 512, 100000 }, { "ibm-mfm", 15, 512, 166666 }, { "ibm-mfm", 36, 512, 400000 },
    { "ibm-fm", 10, 256, 50000 },  { "ibm-fm", 26, 128, 83333 },
  };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      g_autoptr (FxTrack) ideal =
          fx_test_track (cases[i].scheme, ORIGIN, cases[i].n_sectors, cases[i].size, cases[i].n_cells);
      g_autoptr (FxTrack) capture = fx_test_capture (ideal, 2, 0.06, i);

      assert_all_good (capture, cases[i].n_sectors, cases[i].size);
      g_assert_cmpuint (fx_decoded_count_cells (fx_layout_get_best (fx_track_get_layout (capture))), ==,
                        cases[i].n_cells);
      g_assert_cmpstr (fx_layout_get_sector (fx_track_get_layout (capture), 0)->scheme->id, ==, cases[i].scheme);
    }
}

static void
test_pll_follows_the_rate (void)
{
  g_autoptr (FxTrack) ideal = fx_test_track ("ibm-mfm", ORIGIN, 9, 512, 100000);
  FxCapture swinging = { .revolutions = 1, .jitter = 0.02, .wow = 0.22 };
  g_autoptr (FxTrack) capture = fx_capture_track (&swinging, ideal);
  FxReadOverrides nominal = { .cell_ns = 2000 };
  g_autoptr (FxTrack) clocked = fx_track_with_overrides (capture, &nominal);

  assert_all_good (clocked, 9, 512);
  assert_all_good (capture, 9, 512);
}

static void
test_pll_follows_a_step (void)
{
  g_autoptr (FxTrack) ideal = fx_test_track ("ibm-mfm", ORIGIN, 9, 512, 100000);
  g_autofree guint32 *widths = g_new (guint32, 100000);
  g_autoptr (FxTrack) track = NULL;

  for (guint32 cell = 0; cell < 100000; cell++)
    widths[cell] = cell / 3000 % 2 ? 105 : 100;
  track = fx_track_new_single (fx_revolution_new_timed (get_cells (ideal), widths, fx_duration_for_rpm (300)));
  assert_all_good (track, 9, 512);
}

static FxTrack *
rotate (const FxTrack *track, guint32 by)
{
  FxCells *cells = fx_cells_new (0);

  fx_cells_append_range (cells, get_cells (track), (FxRange){ by, get_cells (track)->count });
  fx_cells_append_range (cells, get_cells (track), (FxRange){ 0, by });
  return wrap_cells (cells);
}

static void
test_across_the_index (void)
{
  g_autoptr (FxTrack) straight = fx_test_track ("ibm-mfm", ORIGIN, 9, 512, 100000);

  /* The index moves through the sync, the marks, the ID and the data. */
  for (guint32 by = 2300; by < 3600; by += 37)
    {
      g_autoptr (FxTrack) track = rotate (straight, by);
      g_autoptr (FxTrack) capture = fx_test_capture (track, 1 + by % 3, 0.04, by);

      assert_all_good (track, 9, 512);
      assert_all_good (capture, 9, 512);
    }
}

static void
test_odd_sectors (void)
{
  g_autofree guint8 *data = fx_test_bytes (7, 512);
  const FxScheme *scheme = &fx_scheme_ibm_mfm;
  FxSectorValues sectors[7];
  FxTrackPlan plan = { scheme, sectors, G_N_ELEMENTS (sectors), scheme->gaps, 100000, fx_duration_for_rpm (300) };
  static const FxSectorState states[] = { FX_SECTOR_BAD_DATA, FX_SECTOR_BAD_ID, FX_SECTOR_NO_DATA, FX_SECTOR_DELETED,
                                          FX_SECTOR_BAD_DATA, FX_SECTOR_GOOD,   FX_SECTOR_GOOD };
  g_autoptr (FxTrack) track = NULL;
  const FxLayout *layout;

  for (guint i = 0; i < G_N_ELEMENTS (sectors); i++)
    sectors[i] = fx_scheme_make_values (scheme, ORIGIN, MIN (i + 1, 6), data, 512);
  sectors[2].data = NULL;
  sectors[3].mark = FX_IBM_MARK_DELETED;
  sectors[4].id[FX_IBM_N] = 6;
  fx_scheme_update_checks (scheme, &sectors[3]);
  fx_scheme_update_checks (scheme, &sectors[4]);
  sectors[0].checks[FX_RECORD_DATA] ^= 1;
  sectors[1].checks[FX_RECORD_ID] ^= 1;
  track = fx_track_plan_build (&plan, NULL);
  layout = fx_track_get_layout (track);

  g_assert_cmpuint (layout->sectors->len, ==, 7);
  for (guint i = 0; i < 7; i++)
    g_assert_cmpint (fx_sector_get_state (fx_layout_get_sector (layout, i)), ==, states[i]);
  g_assert_cmpuint (fx_layout_get_sector (layout, 4)->values.size, ==, 8192);
  g_assert_cmpmem (fx_layout_get_sector (layout, 4)->values.data + 6250, 512, data, 512);
  g_assert_cmpuint (fx_layout_count_own_bytes (layout, fx_layout_get_sector (layout, 4)), ==, 512 + 2 + 84);
  g_assert_true (fx_layout_find_sector (layout, 6, 1) == fx_layout_get_sector (layout, 6));
}

static FxRevolution *
flip_byte (const FxTrack *track, guint number, guint32 offset)
{
  const FxSector *sector = fx_layout_find_sector (fx_track_get_layout (track), number, 0);
  guint8 byte = ~sector->values.data[offset];
  g_autoptr (FxTrack) flipped = fx_edit_write (track, sector, offset, &byte, 1, (FxCheckPolicy){ FX_CHECK_KEEP }, NULL);

  return fx_revolution_ref (fx_track_get_revolution (flipped, 0));
}

static void
test_any_good_revolution_wins (void)
{
  g_autoptr (FxTrack) ideal = fx_test_track ("ibm-mfm", ORIGIN, 9, 512, 100000);
  g_autoptr (FxTrack) track = fx_track_new_single (flip_byte (ideal, 2, 10));
  g_autoptr (FxTrack) flat = NULL;

  fx_track_add_revolution (track, flip_byte (ideal, 5, 20));
  assert_all_good (track, 9, 512);
  flat = fx_track_to_weak_zones (track);
  g_assert_cmpuint (flat->revolutions->len, ==, 1);
  assert_all_good (flat, 9, 512);
}

static void
assert_weak (const FxTrack *track, guint number, FxRange bytes)
{
  const FxLayout *layout = fx_track_get_layout (track);

  for (guint i = 0; i < layout->sectors->len; i++)
    {
      const FxSector *sector = fx_layout_get_sector (layout, i);

      g_assert_cmpint (fx_sector_get_state (sector), ==,
                       fx_sector_get_number (sector) == number ? FX_SECTOR_WEAK : FX_SECTOR_GOOD);
    }
  g_assert_cmpint (fx_layout_find_sector (layout, number, 0)->states[FX_RECORD_DATA], ==, FX_CHECK_BAD);
  g_assert_cmpmem (fx_layout_find_sector (layout, number, 0)->weak->data,
                   fx_layout_find_sector (layout, number, 0)->weak->len * sizeof bytes, &bytes, sizeof bytes);
}

static void
test_weak_in_every_form (void)
{
  g_autoptr (FxTrack) ideal = fx_test_track ("ibm-mfm", ORIGIN, 9, 512, 100000);
  g_autoptr (FxTrack) track = fx_track_new_single (flip_byte (ideal, 3, 10));
  g_autoptr (FxTrack) flat = NULL;
  g_autoptr (FxTrack) expanded = NULL;
  g_autoptr (FxTrack) capture = NULL;

  fx_track_add_revolution (track, flip_byte (ideal, 3, 11));
  assert_weak (track, 3, (FxRange){ 10, 12 });
  flat = fx_track_to_weak_zones (track);
  g_assert_cmpuint (flat->zones->len, ==, 1);
  assert_weak (flat, 3, (FxRange){ 10, 12 });
  expanded = fx_track_to_revolutions (flat, 1);
  g_assert_cmpuint (expanded->zones->len, ==, 0);
  assert_weak (expanded, 3, (FxRange){ 10, 12 });
  capture = fx_test_capture (flat, 4, 0.04, 1);
  assert_weak (capture, 3, (FxRange){ 10, 12 });
}

static void
test_two_densities_on_a_track (void)
{
  g_autoptr (FxTrack) mfm = fx_test_track ("ibm-mfm", ORIGIN, 2, 512, 30001);
  g_autoptr (FxTrack) fm = fx_test_track ("ibm-fm", ORIGIN, 5, 256, 35000);
  FxCells *cells = fx_cells_new_from_bits (get_cells (mfm)->bits, 30001);
  g_autoptr (FxTrack) track = NULL;
  g_autoptr (FxTrack) capture = NULL;
  g_autoptr (FxTrack) edited = NULL;
  const FxSector *last;

  for (guint32 cell = 0; cell < 35000; cell++)
    fx_cells_append (cells, fx_cells_get (get_cells (fm), cell) << 1, 2);
  track = wrap_cells (cells);
  capture = fx_test_capture (track, 2, 0.04, 1);
  g_assert_cmpuint (fx_track_get_layout (track)->sectors->len, ==, 7);
  g_assert_cmpuint (fx_track_get_layout (capture)->sectors->len, ==, 7);

  edited = fx_edit_write (capture, fx_layout_get_sector (fx_track_get_layout (capture), 6), 3, (const guint8 *) "FM", 2,
                          (FxCheckPolicy){ 0 }, NULL);
  last = fx_layout_get_sector (fx_track_get_layout (edited), 6);
  g_assert_true (last->scheme == &fx_scheme_ibm_fm);
  g_assert_cmpint (fx_sector_get_state (last), ==, FX_SECTOR_GOOD);
  g_assert_cmpmem (last->values.data + 3, 2, "FM", 2);
}

static void
test_noise_has_no_sectors (void)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (5);
  FxFlux *flux = fx_flux_new (FX_TURN / 1500);
  g_autoptr (FxTrack) track = NULL;

  for (guint32 at = 0; at < FX_TURN; at += g_rand_int_range (random, 1500, 12000))
    flux->at[flux->count++] = at;
  track = fx_track_new_single (fx_revolution_new_flux (flux, FX_TURN));
  g_assert_cmpuint (fx_track_get_layout (track)->sectors->len, ==, 0);
  g_assert_true (fx_track_get_layout (track)->is_noise);
}

int
main (int argc, char **argv)
{
  fx_test_init (&argc, &argv);
  g_test_add_func ("/decode/known-values", test_known_values);
  g_test_add_func ("/decode/find-matches-plain-search", test_find_matches_plain_search);
  g_test_add_func ("/decode/fields-cover-the-turn", test_fields_cover_the_turn);
  g_test_add_func ("/decode/rate-is-measured", test_rate_is_measured);
  g_test_add_func ("/decode/pll-follows-a-step", test_pll_follows_a_step);
  g_test_add_func ("/decode/across-the-index", test_across_the_index);
  g_test_add_func ("/decode/odd-sectors", test_odd_sectors);
  g_test_add_func ("/decode/any-good-revolution-wins", test_any_good_revolution_wins);
  g_test_add_func ("/decode/weak-in-every-form", test_weak_in_every_form);
  g_test_add_func ("/decode/two-densities-on-a-track", test_two_densities_on_a_track);
  g_test_add_func ("/decode/noise-has-no-sectors", test_noise_has_no_sectors);
  g_test_add_func ("/decode/pll-follows-the-rate", test_pll_follows_the_rate);
  return g_test_run ();
}
