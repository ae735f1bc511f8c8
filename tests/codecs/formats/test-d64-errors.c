/* The error codes of a 1541, on their way from a D64 to cells and back. */
#include "codecs/encodings/fx-cbm-gcr.h"
#include "codecs/schemes/fx-commodore.h"
#include "model/decode/fx-decode.h"
#include "tests/support/fx-test-machines.h"

#define N_SECTORS 683
#define D64_SIZE (N_SECTORS * 256)
#define TRACK_SECTORS 21

static const guint8 codes_on_disk[] = { 2, 3, 4, 5, 6, 9, 11 };

static void
assert_survives_g64 (const GByteArray *file)
{
  g_autoptr (FxImage) image = fx_test_load_array ("a.d64", file);
  g_autoptr (FxDisk) cells = fx_test_pass_through (image->disk, "g64", "a.g64");
  g_autoptr (FxExport) export = fx_test_export (cells, "d64", "b.d64");
  FxReader saved = fx_reader_for_source (export->files);

  g_assert_cmpmem (saved.data + D64_SIZE, saved.size - D64_SIZE, file->data + D64_SIZE, N_SECTORS);
  g_assert_cmpmem (saved.data, saved.size, file->data, file->len);
  g_assert_false (fx_losses_have_content (export->losses));
}

/* Each code is on one sector of the first track, and on the whole of a track of its own. */
static void
test_through_cells (gconstpointer is_empty)
{
  g_autoptr (GByteArray) file = fx_test_random_file (D64_SIZE);
  guint8 *codes = fx_put_run (file, 1, N_SECTORS);

  if (is_empty != NULL)
    memset (file->data, 0, D64_SIZE);
  for (guint i = 0; i < G_N_ELEMENTS (codes_on_disk); i++)
    {
      codes[2 * i + 1] = codes_on_disk[i];
      memset (codes + (i + 1) * TRACK_SECTORS, codes_on_disk[i], TRACK_SECTORS);
    }
  assert_survives_g64 (file);
}

static void
test_each_is_a_difference (void)
{
  g_autoptr (GByteArray) file = fx_test_random_file (D64_SIZE);
  g_autoptr (FxImage) sound = fx_test_load_array ("a.d64", file);
  guint8 *codes = fx_put_run (file, 1, N_SECTORS);

  for (guint i = 0; i < G_N_ELEMENTS (codes_on_disk); i++)
    {
      g_autoptr (FxImage) image = NULL;
      g_autoptr (GArray) losses = NULL;

      codes[5] = codes_on_disk[i];
      image = fx_test_load_array ("a.d64", file);
      losses = fx_loss_compare (image->disk, sound->disk, NULL);
      g_assert_true (fx_losses_have_content (losses));
    }
}

/* Duplicators end a header with 00 00, and not with the drive's 0F 0F. */
static void
test_track_of_errors (void)
{
  const FxScheme *scheme = &fx_scheme_commodore;
  g_autofree guint8 *data = fx_test_bytes (1, 256);

  for (FxRecord bad = 0; bad < FX_N_RECORDS; bad++)
    {
      FxCells *cells = fx_cells_new (61536);
      g_autoptr (FxTrack) track = NULL;

      for (guint i = 0; i < TRACK_SECTORS; i++)
        {
          FxSectorValues values = fx_scheme_make_values (scheme, fx_cyl_head (1, 0), i, data, 256);

          values.checks[bad] ^= 1;
          scheme->write_sync (scheme, FX_RECORD_ID, cells);
          scheme->encode (scheme, &values, FX_RECORD_ID, cells);
          fx_cells_resize (cells, cells->count - 2 * FX_CBM_GCR_BYTE_CELLS);
          fx_encoding_write_run (scheme->encoding, cells, 0, 2);
          fx_scheme_write_gap (scheme, 9, cells);
          scheme->write_sync (scheme, FX_RECORD_DATA, cells);
          scheme->encode (scheme, &values, FX_RECORD_DATA, cells);
          fx_scheme_write_gap (scheme, 12, cells);
        }
      track = fx_track_new_single (fx_revolution_new_cells (cells, fx_duration_for_rpm (300)));
      g_assert_cmpuint (
          fx_track_get_layout (track)->states[bad == FX_RECORD_ID ? FX_SECTOR_BAD_ID : FX_SECTOR_BAD_DATA], ==,
          TRACK_SECTORS);
    }
}

/* Errors 25, 26 and 28 are faults of a write, and no surface can show them. */
static void
test_drive_errors (void)
{
  g_autoptr (GByteArray) file = fx_test_random_file (D64_SIZE);
  g_autoptr (FxImage) image = NULL;
  g_autoptr (FxExport) export = NULL;

  memcpy (fx_put_run (file, 1, N_SECTORS), (const guint8[]){ 7, 8, 10 }, 3);
  image = fx_test_load_array ("a.d64", file);
  fx_test_assert_saves_as (image, file);
  export = fx_test_export (image->disk, "g64", "a.g64");
  g_assert_true (fx_losses_have_content (export->losses));
}

static void
test_short_file (void)
{
  g_autoptr (GByteArray) file = fx_test_random_file (1000);
  g_autoptr (FxImage) image = fx_test_load_array ("a.d64", file);

  g_assert_cmpint (fx_sector_get_state (fx_test_sector (image->disk, 0, 0, 2)), ==, FX_SECTOR_GOOD);
  g_assert_cmpint (fx_sector_get_state (fx_test_sector (image->disk, 0, 0, 3)), ==, FX_SECTOR_BAD_DATA);
  g_assert_true (fx_track_is_empty (fx_disk_get_track (image->disk, fx_cyl_head (1, 0))));
  fx_test_assert_saves_as (image, file);
}

int
main (int argc, char **argv)
{
  fx_test_init (&argc, &argv);
  g_test_add_data_func ("/d64-errors/through-cells", NULL, test_through_cells);
  g_test_add_data_func ("/d64-errors/through-cells/zeros", "", test_through_cells);
  g_test_add_func ("/d64-errors/each-is-a-difference", test_each_is_a_difference);
  g_test_add_func ("/d64-errors/track-of-errors", test_track_of_errors);
  g_test_add_func ("/d64-errors/short-file", test_short_file);
  g_test_add_func ("/d64-errors/drive-errors", test_drive_errors);
  return g_test_run ();
}
