/* Headers, checks and zones, and how each format keeps weak bytes. */
#include "model/decode/fx-decode.h"
#include "model/edit/fx-weak-bits.h"
#include "tests/support/fx-test-tracks.h"

static void
assert_weak (const FxSector *sector, guint32 start, guint32 end)
{
  g_assert_nonnull (sector->weak);
  g_assert_cmpuint (sector->weak->len, ==, 1);
  g_assert_cmpuint (g_array_index (sector->weak, FxRange, 0).start, ==, start);
  g_assert_cmpuint (g_array_index (sector->weak, FxRange, 0).end, ==, end);
  g_assert_cmpint (sector->states[FX_RECORD_DATA], ==, FX_CHECK_BAD);
}

static FxTrack *
paint (const FxTrack *track, guint32 number, guint32 start, guint32 end, FxPaint kind)
{
  return fx_edit_paint_bytes (track, fx_test_find_sector (track, number), (FxRange){ start, end }, kind, NULL);
}

static FxTrack *
write_byte (const FxTrack *track, guint32 number, guint32 offset, FxCheckMode mode, GError **error)
{
  guint8 byte = ~fx_test_find_sector (track, number)->values.data[offset];

  return fx_edit_write (track, fx_test_find_sector (track, number), offset, &byte, 1, (FxCheckPolicy){ mode }, error);
}

static void
test_size_code (gconstpointer data)
{
  const FxTestKind *kind = data;
  g_autoptr (FxTrack) track = fx_test_make_kind (kind, 1);
  g_autoptr (FxTrack) overwritten = NULL;
  g_autoptr (GPtrArray) changed = NULL;
  guint32 id[] = { 0, 0, 2, fx_test_find_sector (track, 2)->values.id[3] + 1 };
  const guint8 *bytes;

  fx_test_take (&track, fx_edit_set_id (track, fx_test_find_sector (track, 2), id, FX_TEST_RECOMPUTE, NULL));
  fx_test_assert_sectors (track, "1 2! 3 4 5 6 7 8");
  g_assert_cmpint (fx_test_find_sector (track, 2)->states[FX_RECORD_ID], ==, FX_CHECK_OK);
  g_assert_cmpuint (fx_test_find_sector (track, 2)->values.size, ==, kind->size * 2);
  bytes = fx_test_find_sector (track, 2)->values.data;
  g_assert_cmphex (bytes[kind->size + 2], ==, fx_test_find_sector (track, 2)->scheme->gap_byte);
  g_assert_nonnull (memmem (bytes, (gsize) kind->size * 2, "\xfe\0\0\3", 4));

  /* The check of the longer sector lies in the data of the next. */
  overwritten = fx_edit_set_check (track, fx_test_find_sector (track, 2), FX_RECORD_DATA, FX_TEST_RECOMPUTE, NULL);
  fx_test_assert_sectors (overwritten, "1 2 3! 4 5 6 7 8");
  changed = fx_edit_list_changed (track, overwritten, fx_test_find_sector (track, 2));
  g_assert_cmpuint (changed->len, ==, 1);
  g_assert_true (g_ptr_array_index (changed, 0) == fx_test_find_sector (track, 3));

  id[3]--;
  fx_test_take (&track, fx_edit_set_id (track, fx_test_find_sector (track, 2), id, FX_TEST_RECOMPUTE, NULL));
  fx_test_assert_sectors (track, "1 2 3 4 5 6 7 8");
}

static void
test_checks (void)
{
  g_autoptr (FxTrack) track = fx_test_track ("ibm-mfm", fx_cyl_head (0, 0), 3, 512, 100000);
  guint32 stored = fx_test_find_sector (track, 2)->values.checks[FX_RECORD_DATA];
  GError *error = NULL;

  fx_test_take (&track, fx_edit_set_id (track, fx_test_find_sector (track, 1), (guint32[]){ 0, 0, 0xc1, 2 },
                                        FX_TEST_RECOMPUTE, NULL));
  g_assert_cmphex (fx_test_find_sector (track, 0xc1)->values.checks[FX_RECORD_ID], ==, 0xdc3b);
  fx_test_take (&track, write_byte (track, 2, 0, FX_CHECK_KEEP, NULL));
  fx_test_take (&track, write_byte (track, 2, 1, FX_CHECK_FOLLOW, NULL));
  fx_test_take (&track, write_byte (track, 3, 1, FX_CHECK_FOLLOW, NULL));
  g_assert_cmphex (fx_test_find_sector (track, 2)->values.checks[FX_RECORD_DATA], ==, stored);
  fx_test_assert_sectors (track, "193 2! 3");
  fx_test_take (&track, fx_edit_set_check (track, fx_test_find_sector (track, 3), FX_RECORD_ID,
                                           (FxCheckPolicy){ FX_CHECK_SET, 0xffff }, NULL));
  g_assert_cmphex (fx_test_find_sector (track, 3)->values.checks[FX_RECORD_ID], ==, 0xffff);
  fx_test_assert_no_edit (fx_edit_set_check (track, fx_test_find_sector (track, 3), FX_RECORD_DATA,
                                             (FxCheckPolicy){ FX_CHECK_SET, 0x10000 }, &error),
                          &error, FX_ERROR_INVALID, "16 bits");
  fx_test_assert_no_edit (
      fx_edit_set_id (track, fx_test_find_sector (track, 3), (guint32[]){ 0, 256, 3, 2 }, FX_TEST_KEEP, &error), &error,
      FX_ERROR_INVALID, "Head must be from 0 to 255");
}

static void
test_weak (gconstpointer data)
{
  g_autoptr (FxTrack) track = fx_test_make_kind (data, 2);

  fx_test_take (&track, paint (track, 8, 10, 250, FX_PAINT_WEAK));
  assert_weak (fx_test_find_sector (track, 8), 10, 250);
  fx_test_take (&track,
                fx_edit_clear_bytes (track, fx_test_find_sector (track, 8), (FxRange){ 0, 100 }, FX_TEST_KEEP, NULL));
  assert_weak (fx_test_find_sector (track, 8), 100, 250);
  fx_test_take (&track,
                fx_edit_clear_bytes (track, fx_test_find_sector (track, 8), (FxRange){ 100, 250 }, FX_TEST_KEEP, NULL));
  g_assert_cmpuint (track->zones->len, ==, 0);
  fx_test_assert_sectors (track, "1 2 3 4 5 6 7 8");
}

static void
test_revolutions_agree (gconstpointer data)
{
  g_autoptr (FxTrack) track = fx_test_make_kind (data, 3);
  const FxSector *sector;
  FxRange cells;

  fx_test_take (&track, paint (track, 4, 20, 60, FX_PAINT_WEAK));
  fx_test_take (&track, fx_track_to_revolutions (track, 3));
  sector = fx_test_find_sector (track, 4);
  assert_weak (sector, 20, 60);
  fx_sector_find_data_cells (sector, (FxRange){ 20, 40 }, &cells, NULL);
  fx_test_take (&track, fx_edit_clear_cells (track, sector->revolution, cells, NULL));
  assert_weak (fx_test_find_sector (track, 4), 40, 60);
  fx_test_take (&track,
                fx_edit_clear_bytes (track, fx_test_find_sector (track, 4), (FxRange){ 40, 60 }, FX_TEST_KEEP, NULL));
  g_assert_cmpint (fx_sector_get_state (fx_test_find_sector (track, 4)), ==, FX_SECTOR_BAD_DATA);
}

static void
test_flux_removed (gconstpointer data)
{
  g_autoptr (FxTrack) track = fx_test_make_kind (data, 4);
  GError *error = NULL;

  for (FxPaint kind = FX_PAINT_UNMAGNETISED; kind <= FX_PAINT_NO_FLUX; kind++)
    {
      g_autoptr (FxTrack) result = paint (track, 2, 100, 104, kind);
      const FxSector *sector = fx_test_find_sector (track, 2);
      g_autoptr (FxFlux) flux = fx_revolution_dup_flux (fx_track_get_revolution (result, sector->revolution));
      FxRange angles = fx_decoded_get_angles (
          fx_layout_get_revolution (fx_track_get_layout (track), sector->revolution),
          fx_field_get_cells (fx_sector_find_field (sector, FX_VALUE_DATA), (FxRange){ 100, 104 }));

      g_assert_cmpuint (fx_flux_search (flux, angles.start), ==, fx_flux_search (flux, angles.end));
      g_assert_cmpuint (result->zones->len, ==, kind != FX_PAINT_NO_FLUX);
      fx_test_assert_sectors (result, "1 2! 3 4 5 6 7 8");
    }
  fx_test_take (&track, paint (track, 2, 100, 104, FX_PAINT_DAMAGED));
  fx_test_assert_no_edit (write_byte (track, 2, 101, FX_CHECK_KEEP, &error), &error, FX_ERROR_INVALID, "damaged");
  fx_test_take (&track, fx_edit_clear_bytes (track, fx_test_find_sector (track, 2), (FxRange){ 99, 105 },
                                             FX_TEST_RECOMPUTE, NULL));
  g_assert_cmpuint (track->zones->len, ==, 0);
  fx_test_assert_sectors (track, "1 2 3 4 5 6 7 8");
}

/* A byte edit changes no flux but that of the byte, the check, and the clock cell after each. */
static void
test_byte_in_capture (void)
{
  g_autoptr (FxTrack) plain = fx_test_track ("ibm-mfm", fx_cyl_head (0, 0), 9, 512, 100000);
  g_autoptr (FxTrack) track = fx_test_capture (plain, 3, 0.06, 5);
  g_autoptr (GRand) random = g_rand_new_with_seed (5);

  for (guint round = 0; round < 20; round++)
    {
      guint32 number = g_rand_int_range (random, 1, 10);
      guint32 offset = g_rand_int_range (random, 0, 512);
      g_autoptr (FxTrack) result = write_byte (track, number, offset, FX_CHECK_RECOMPUTE, NULL);

      for (guint revolution = 0; revolution < 3; revolution++)
        {
          const FxLayout *layout = fx_track_get_layout (track);
          guint32 data =
              fx_sector_find_field (fx_layout_get_sector_reading (layout, number - 1, revolution), FX_VALUE_DATA)
                  ->cells.start;
          FxRange byte = fx_decoded_get_angles (fx_layout_get_revolution (layout, revolution),
                                                (FxRange){ data + offset * 16, data + offset * 16 + 17 });
          FxRange check = fx_decoded_get_angles (fx_layout_get_revolution (layout, revolution),
                                                 (FxRange){ data + 512 * 16, data + 514 * 16 + 1 });
          FxRange kept[] = { { 0, byte.start }, { MIN (byte.end, check.start), check.start }, { check.end, FX_TURN } };
          g_autoptr (FxFlux) before = fx_revolution_dup_flux (fx_track_get_revolution (track, revolution));
          g_autoptr (FxFlux) after = fx_revolution_dup_flux (fx_track_get_revolution (result, revolution));

          g_assert_cmpint (fx_layout_get_sector_reading (fx_track_get_layout (result), number - 1, revolution)
                               ->states[FX_RECORD_DATA],
                           ==, FX_CHECK_OK);
          for (guint i = 0; i < G_N_ELEMENTS (kept); i++)
            {
              FxRange old = { fx_flux_search (before, kept[i].start), fx_flux_search (before, kept[i].end) };
              FxRange now = { fx_flux_search (after, kept[i].start), fx_flux_search (after, kept[i].end) };

              g_assert_cmpmem (before->at + old.start, fx_range_length (old) * sizeof (guint32), after->at + now.start,
                               fx_range_length (now) * sizeof (guint32));
            }
        }
    }
}

static void
test_weak_in_formats (gconstpointer data)
{
  static const struct
  {
    const char *id;
    const char *name;
    gboolean has_zones;
  } formats[] = {
    { "edsk", "a.dsk", FALSE }, { "scp", "a.scp", FALSE }, { "kryoflux", "track00.0.raw", FALSE },
    { "hfe3", "a.hfe", TRUE },  { "mfi", "a.mfi", TRUE },
  };
  g_autoptr (FxTrack) track = fx_test_make_kind (data, 6);
  g_autoptr (FxTrack) painted = paint (track, 3, 128, 200, FX_PAINT_WEAK);
  g_autoptr (FxDisk) disk = fx_test_wrap (painted);

  for (guint i = 0; i < G_N_ELEMENTS (formats); i++)
    {
      g_autoptr (FxExport) export = fx_test_export (disk, formats[i].id, formats[i].name);
      const FxTrack *saved = fx_disk_get_track (export->read_back->disk, fx_cyl_head (0, 0));

      g_test_message ("%s", formats[i].id);
      assert_weak (fx_test_find_sector (saved, 3), 128, 200);
      /* An MFI zone has no flux, so a loop that has followed jitter may lose count in it. */
      if (!g_str_equal (formats[i].id, "mfi") || ((const FxTestKind *) data)->revolutions == 0)
        g_assert_false (fx_losses_have_content (export->losses));
      g_assert_cmpuint (saved->zones->len, ==, formats[i].has_zones);
      g_assert_cmpuint (saved->revolutions->len > 1, ==, !formats[i].has_zones);
    }
}

static void
test_no_flux_loss (void)
{
  g_autoptr (FxTrack) track = fx_test_track ("ibm-mfm", fx_cyl_head (0, 0), 9, 512, 100000);
  g_autoptr (FxTrack) painted = paint (track, 3, 128, 148, FX_PAINT_NO_FLUX);
  g_autoptr (FxDisk) disk = fx_test_wrap (painted);
  g_autoptr (FxExport) sectors = fx_test_export (disk, "edsk", "a.dsk");
  g_autoptr (FxExport) cells = fx_test_export (disk, "hfe", "a.hfe");

  g_assert_cmpuint (fx_losses_count (sectors->losses, FX_LOSS_CELLS), ==, 1);
  g_assert_cmpuint (cells->losses->len, ==, 0);
}

int
main (int argc, char **argv)
{
  fx_test_init (&argc, &argv);
  fx_test_add_for_kinds ("/edit-sector/size-code", test_size_code);
  g_test_add_func ("/edit-sector/checks", test_checks);
  g_test_add_func ("/edit-sector/byte-in-capture", test_byte_in_capture);
  fx_test_add_for_kinds ("/edit-sector/weak", test_weak);
  fx_test_add_for_kinds ("/edit-sector/revolutions-agree", test_revolutions_agree);
  fx_test_add_for_kinds ("/edit-sector/flux-removed", test_flux_removed);
  fx_test_add_for_kinds ("/edit-sector/weak-in-formats", test_weak_in_formats);
  g_test_add_func ("/edit-sector/no-flux-loss", test_no_flux_loss);
  return g_test_run ();
}
