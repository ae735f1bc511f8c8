#include "model/decode/fx-decode.h"
#include "tests/support/fx-test-machines.h"

#define DUMP_SIZE 512512

static void
test_intel_floptool (void)
{
  g_autoptr (GByteArray) file = fx_test_random_file (DUMP_SIZE);
  g_autofree char *dump = fx_test_put_file ("mds.img", file);
  g_autofree char *their_flux = fx_test_floptool ("mds2", "mfi", dump, "theirs.mfi");
  g_autoptr (FxImage) theirs = fx_test_open (their_flux);
  g_autoptr (FxImage) ours = fx_test_open (dump);
  g_autofree char *our_flux = fx_test_save (ours->disk, "mfi", "ours.mfi");
  g_autofree char *back = fx_test_floptool ("mfi", "mds2", our_flux, "back.img");

  g_assert_cmpint (fx_sector_get_state (fx_test_sector (theirs->disk, 76, 0, 52)), ==, FX_SECTOR_GOOD);
  fx_test_assert_encodes (theirs->disk, "raw", file);
  fx_test_assert_holds (back, file);
}

/* MFM data may hold all the bytes of an M2FM sector. */
static void
test_intel_in_mfm (void)
{
  g_autoptr (FxTrack) intel = fx_test_track ("intel-m2fm", fx_cyl_head (0, 0), 2, 128, 100000);
  g_autoptr (FxTrack) track = fx_test_track ("ibm-mfm", fx_cyl_head (0, 0), 2, 512, 100000);
  const FxLayout *layout = fx_track_get_layout (intel);
  guint8 bytes[400];

  layout->encoding->read (layout->encoding, &fx_layout_get_best (layout)->stream,
                          fx_layout_get_sector (layout, 0)->cells.start, bytes, sizeof bytes);
  fx_test_take (&track,
                fx_edit_write (track, fx_test_find_sector (track, 1), 0, bytes, sizeof bytes, FX_TEST_RECOMPUTE, NULL));
  fx_test_assert_sectors (track, "1 2");
}

static void
test_rx02 (void)
{
  g_autoptr (GByteArray) file = fx_test_random_file (DUMP_SIZE);
  g_autoptr (FxImage) image = NULL;
  g_autoptr (FxDisk) captured = NULL;
  const FxTrack *track;

  memcpy (file->data, (const guint8[]){ 0x3d, 0xe7, 0xff }, 3);
  image = fx_test_load_array ("a.rx2", file);
  track = fx_disk_get_track (image->disk, fx_cyl_head (0, 0));
  /* FD in FM, then 0 0 1111 0 1111 0 0 1 1 1. */
  fx_test_assert_cells (track, fx_test_find_sector (track, 1)->record_cells[FX_RECORD_DATA],
                        "1010 1010 0010 0010 0010 1010 1000 1010 10 10 10001000 10 10001000 10 10 01 01 01");
  g_assert_cmpuint (fx_track_get_layout (track)->sectors->len, ==, 26);
  captured = fx_test_capture_disk (image->disk);
  fx_test_assert_encodes (captured, "rx02", file);
  fx_test_assert_saves_as (image, file);
}

static void
test_rx02_mixed (void)
{
  g_autoptr (FxTrack) track = fx_test_track ("dec-rx02", fx_cyl_head (0, 0), 3, 256, 166656);
  const FxScheme *single = fx_registry_find_scheme ("ibm-fm", NULL);
  g_autofree guint8 *bytes = fx_test_bytes (1, 128);
  FxSectorValues values = fx_scheme_make_values (single, fx_cyl_head (0, 0), 9, bytes, 128);

  fx_test_take (&track, fx_edit_insert_sector (track, 1, single, &values, NULL, NULL));
  fx_test_assert_sectors (track, "1 9 2 3");
  fx_test_take (&track, fx_edit_set_mark (track, fx_test_find_sector (track, 2), 0xf9, FX_TEST_RECOMPUTE, NULL));
  g_assert_cmpint (fx_sector_get_state (fx_test_find_sector (track, 2)), ==, FX_SECTOR_DELETED);
  g_assert_cmpuint (fx_test_find_sector (track, 2)->values.size, ==, 256);
}

int
main (int argc, char **argv)
{
  fx_test_init (&argc, &argv);
  g_test_add_func ("/intel/floptool", test_intel_floptool);
  g_test_add_func ("/intel/in-mfm", test_intel_in_mfm);
  g_test_add_data_func ("/intel/edits", "intel-mds", fx_test_edit_template);
  g_test_add_func ("/rx02/dump", test_rx02);
  g_test_add_func ("/rx02/mixed", test_rx02_mixed);
  g_test_add_data_func ("/rx02/edits", "dec-rx02", fx_test_edit_template);
  return g_test_run ();
}
