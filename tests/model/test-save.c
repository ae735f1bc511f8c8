/* The loss report. */
#include "model/compare/fx-loss-text.h"
#include "model/edit/fx-edit-zone.h"
#include "model/interfaces/fx-registry.h"
#include "tests/support/fx-test.h"

static void
test_weak_bytes_are_content (void)
{
  g_autoptr (FxDisk) disk = fx_test_disk (40, 1);
  g_autoptr (FxExport) export = NULL;
  g_autoptr (GPtrArray) lossless = NULL;
  g_autofree char *places = NULL;

  for (guint cylinder = 3; cylinder <= 5; cylinder++)
    fx_disk_set_track (disk, fx_cyl_head (cylinder, 0),
                       fx_edit_paint_bytes (fx_disk_get_track (disk, fx_cyl_head (cylinder, 0)),
                                            fx_test_sector (disk, cylinder, 0, 8), (FxRange){ 10, 20 }, FX_PAINT_WEAK,
                                            NULL));
  export = fx_test_export (disk, "imd", "weak.imd");
  places = fx_losses_describe_places (export->losses, FX_LOSS_WEAK, 5);
  g_assert_true (fx_losses_have_content (export->losses));
  g_assert_cmpstr (places, ==, "Tracks 3.0 to 5.0, sector 0x08");

  lossless = fx_export_find_lossless_formats (disk, export->format, NULL, NULL);
  g_assert_true (g_ptr_array_find (lossless, fx_registry_find_format ("edsk", NULL), NULL));
  g_assert_true (g_ptr_array_find (lossless, fx_registry_find_format ("scp", NULL), NULL));
  g_assert_false (g_ptr_array_find (lossless, fx_registry_find_format ("raw", NULL), NULL));
}

static void
test_timing_is_detail (void)
{
  g_autoptr (FxDisk) disk = fx_test_disk (2, 1);
  g_autoptr (FxExport) export = NULL;

  fx_disk_set_track (disk, fx_cyl_head (1, 0),
                     fx_test_capture (fx_disk_get_track (disk, fx_cyl_head (1, 0)), 3, 0.05, 1));
  export = fx_test_export (disk, "edsk", "capture.dsk");
  g_assert_false (fx_losses_have_content (export->losses));
  g_assert_cmpuint (fx_losses_count (export->losses, FX_LOSS_TIMING), ==, 1);
  g_assert_cmpuint (fx_losses_count (export->losses, FX_LOSS_REVOLUTIONS), ==, 1);
}

static void
test_half_tracks (void)
{
  g_autoptr (FxDisk) disk = fx_test_disk (2, 1);
  g_autoptr (FxExport) echo = NULL;
  g_autoptr (FxExport) own = NULL;

  fx_disk_set_track (disk, (FxCylHead){ 2, 0 }, fx_track_ref (fx_disk_get_track (disk, fx_cyl_head (1, 0))));
  echo = fx_test_export (disk, "edsk", "echo.dsk");
  g_assert_false (fx_losses_have_content (echo->losses));
  fx_disk_set_track (disk, (FxCylHead){ 2, 0 }, fx_test_track ("ibm-mfm", fx_cyl_head (7, 0), 2, 512, 100000));
  own = fx_test_export (disk, "edsk", "own.dsk");
  g_assert_cmpuint (fx_losses_count (own->losses, FX_LOSS_HALF_TRACK), ==, 1);
}

int
main (int argc, char **argv)
{
  fx_test_init (&argc, &argv);
  g_test_add_func ("/save/weak-bytes-are-content", test_weak_bytes_are_content);
  g_test_add_func ("/save/timing-is-detail", test_timing_is_detail);
  g_test_add_func ("/save/half-tracks", test_half_tracks);
  return g_test_run ();
}
