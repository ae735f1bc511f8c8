#include "codecs/common/fx-hard-sectors.h"
#include "tests/support/fx-test-machines.h"

#define FM_SIZE 89600

/* Track 0.0 of a dump of @size bytes. */
static FxDisk *
make_disk (gsize size)
{
  g_autoptr (GByteArray) file = fx_test_random_file (size);
  g_autoptr (FxImage) image = fx_test_load_array ("a.nsi", file);

  return fx_edit_resize (image->disk, 1, 1, NULL);
}

static void
test_dump (void)
{
  g_autoptr (GByteArray) file = fx_test_random_file (4 * (gsize) FM_SIZE);
  g_autoptr (FxImage) image = NULL;

  memset (file->data, 0, 512);
  file->data[510] = 0xc1;
  image = fx_test_load_array ("a.nsi", file);
  g_assert_cmpuint (image->disk->media.holes, ==, 10);
  g_assert_cmphex (fx_test_sector (image->disk, 0, 0, 0)->values.checks[FX_RECORD_DATA], ==, 0x07);
  g_assert_cmpmem (fx_test_sector (image->disk, 0, 1, 9)->values.data, 512, file->data + file->len - 512, 512);
  fx_test_assert_saves_as (image, file);
}

static void
test_captures (gconstpointer name)
{
  g_autoptr (FxDisk) empty = fx_disk_new ();
  const FxFormat *format = fx_export_choose_format (name, empty, NULL, NULL);

  for (gsize size = FM_SIZE; size <= 2 * (gsize) FM_SIZE; size *= 2)
    {
      g_autoptr (FxDisk) disk = make_disk (size);
      g_autoptr (FxDisk) read = fx_test_pass_through (disk, format->id, name);
      g_autoptr (FxDisk) edited = fx_test_poke (read, 3, 0, 0x55);
      g_autoptr (FxDisk) again = fx_test_pass_through (edited, format->id, name);

      g_assert_cmpuint (again->media.holes, ==, 10);
      g_assert_cmpfloat (again->media.rpm, ==, 300);
      fx_test_assert_sectors (fx_disk_get_track (again, fx_cyl_head (0, 0)), "0 1 2 3 4 5 6 7 8 9");
    }
}

static void
test_scp_pulses (void)
{
  g_autoptr (FxDisk) disk = make_disk (FM_SIZE);
  g_autoptr (GByteArray) file = fx_test_encode (disk, "scp", "a.scp");
  const guint8 *entry = file->data + fx_get_le32 (file->data + 16) + 4;

  g_assert_cmpuint (file->data[5], ==, 22);
  for (guint i = 0; i < 22; i++, entry += 12)
    g_assert_cmpuint (fx_get_le32 (entry), ==, i % 11 < 9 ? 800000 : 400000);
  fx_test_assert_resaves ("a.scp", file);
}

/* A capture starts at whichever pulse comes first. */
static void
test_any_start (void)
{
  g_autoptr (FxDisk) disk = make_disk (FM_SIZE);
  g_autoptr (FxTrack) pulses = fx_hard_sectors_split (fx_disk_get_track (disk, fx_cyl_head (0, 0)), 4);

  for (guint i = 0; i < 22; i++)
    {
      g_autoptr (FxTrack) track = fx_track_new ();

      for (guint k = 0; k < (i < 11 ? 12 : 25); k++)
        fx_track_add_revolution (track, fx_revolution_ref (fx_track_get_revolution (pulses, i % 11 + k)));
      track = fx_hard_sectors_join (track);
      g_assert_cmpuint (track->holes, ==, 10);
      g_assert_cmpmem (fx_test_find_sector (track, 7)->values.data, 256, fx_test_sector (disk, 0, 0, 7)->values.data,
                       256);
    }
}

static void
test_both_densities (void)
{
  g_autoptr (FxDisk) single = make_disk (FM_SIZE), dual = make_disk (2 * (gsize) FM_SIZE);
  FxCells *cells =
      fx_cells_spread (fx_revolution_get_cells (fx_track_get_revolution (fx_disk_get_slot (single, 0)->track, 0)), 2);
  g_autoptr (FxTrack) track = NULL;

  fx_cells_resize (cells, 30000);
  fx_cells_append_range (cells,
                         fx_revolution_get_cells (fx_track_get_revolution (fx_disk_get_slot (dual, 0)->track, 0)),
                         (FxRange){ 30000, 100000 });
  track = fx_track_new_single (fx_revolution_new_cells (cells, FX_TURN));
  track->holes = 10;
  fx_test_assert_sectors (track, "0 1 2 3 4 5 6 7 8 9");
  g_assert_cmpuint (fx_test_find_sector (track, 2)->values.size, ==, 256);
  g_assert_cmpuint (fx_test_find_sector (track, 3)->values.size, ==, 512);
}

int
main (int argc, char **argv)
{
  fx_test_init (&argc, &argv);
  g_test_add_func ("/north-star/dump", test_dump);
  g_test_add_data_func ("/north-star/scp", "a.scp", test_captures);
  g_test_add_data_func ("/north-star/kryoflux", "a00.0.raw", test_captures);
  g_test_add_data_func ("/north-star/csv", "a.csv", test_captures);
  g_test_add_data_func ("/north-star/without-pulses", "a.mfi", test_captures);
  g_test_add_func ("/north-star/scp-pulses", test_scp_pulses);
  g_test_add_func ("/north-star/any-start", test_any_start);
  g_test_add_func ("/north-star/both-densities", test_both_densities);
  g_test_add_data_func ("/north-star/edits/fm", "northstar-87", fx_test_edit_template);
  g_test_add_data_func ("/north-star/edits/mfm", "northstar-175", fx_test_edit_template);
  return g_test_run ();
}
