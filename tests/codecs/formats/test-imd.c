/* ImageDisk, against files that are built here byte by byte, and against floptool. */
#include "model/decode/fx-decode.h"
#include "tests/support/fx-test-files.h"

#define HEADER "IMD 1.18: 01/02/2003 04:05:06\r\nA comment\x1a"

static GByteArray *
start_file (void)
{
  return g_byte_array_append (g_byte_array_new (), (const guint8 *) HEADER, strlen (HEADER));
}

static void
add_uniform_track (GByteArray *file, guint8 mode, guint8 cylinder, guint8 count, guint8 code)
{
  const guint8 header[] = { mode, cylinder, 0, count, code };

  g_byte_array_append (file, header, sizeof header);
  for (guint i = 1; i <= count; i++)
    fx_put_u8 (file, i);
  for (guint i = 1; i <= count; i++)
    fx_put_be16 (file, 0x200 | i);
}

/* Sector n + 1 has record type n, on a track with all three maps. Then an FM track. */
static GByteArray *
make_varied (void)
{
  static const guint8 header[] = { 5, 0, 0xc0, 9, 0xff, 1, 2, 3, 4, 5, 6, 7, 8, 9 };
  GByteArray *file = g_byte_array_append (start_file (), header, sizeof header);

  fx_put_run (file, 7, 9);
  fx_put_run (file, 1, 9);
  for (guint type = 0; type < 9; type++)
    fx_put_le16 (file, type == 1 ? 1024 : 256);
  for (guint type = 0; type < 9; type++)
    {
      g_autofree guint8 *bytes = fx_test_bytes (type, 1024);

      fx_put_u8 (file, type);
      if (type == 1)
        g_byte_array_append (file, bytes, 1024);
      else if (type > 0)
        g_byte_array_append (file, bytes, type % 2 ? 256 : 1);
    }
  add_uniform_track (file, 2, 1, 16, 0);
  return file;
}

static const FxLayout *
get_layout (const FxImage *image, guint cylinder)
{
  return fx_track_get_layout (fx_disk_get_track (image->disk, fx_cyl_head (cylinder, 0)));
}

static void
test_records (void)
{
  g_autoptr (GByteArray) file = make_varied ();
  g_autoptr (FxImage) image = fx_test_load_array ("a.imd", file);
  g_autofree char *comment = fx_disk_dup_text (image->disk, FX_META_COMMENT);

  g_assert_cmpstr (comment, ==, "A comment");
  g_assert_null (fx_test_sector (image->disk, 0, 0, 1)->values.data);
  for (guint type = 1; type < 9; type++)
    {
      const FxSector *sector = fx_test_sector (image->disk, 0, 0, type + 1);
      g_autofree guint8 *bytes = fx_test_bytes (type, 1024);

      g_assert_cmpuint (sector->values.id[0], ==, 7);
      g_assert_cmpuint (sector->values.id[1], ==, 1);
      g_assert_cmpuint (sector->values.size, ==, type == 1 ? 1024 : 256);
      g_assert_cmpuint (sector->values.data[255], ==, bytes[type % 2 ? 255 : 0]);
      g_assert_cmpint (fx_sector_is_deleted (sector), ==, type == 3 || type == 4 || type > 6);
      g_assert_cmpint (sector->states[FX_RECORD_DATA], ==, type > 4 ? FX_CHECK_BAD : FX_CHECK_OK);
    }
  g_assert_cmpstr (fx_test_sector (image->disk, 1, 0, 16)->scheme->id, ==, "ibm-fm");
  g_assert_cmpfloat_with_epsilon (fx_layout_get_data_rate (get_layout (image, 1)), 125000, 500);
  fx_test_assert_saves_as (image, file);
}

static void
test_from_flux (void)
{
  g_autoptr (GByteArray) file = make_varied ();
  g_autoptr (FxImage) image = fx_test_load_array ("a.imd", file);
  g_autoptr (FxDisk) disk = fx_test_capture_disk (image->disk);
  g_autoptr (GByteArray) saved = fx_test_encode (disk, "imd", "b.imd");
  gsize banner = strlen ("IMD 1.18: 01/02/2003 04:05:06\r\n\x1a");

  g_assert_cmpmem (saved->data + banner, saved->len - banner, file->data + strlen (HEADER),
                   file->len - strlen (HEADER));
}

static void
test_speed (void)
{
  g_autoptr (GByteArray) file = start_file ();
  g_autoptr (GHashTable) settings = g_hash_table_new (g_str_hash, g_str_equal);
  g_autoptr (FxImage) image = NULL;
  g_autoptr (FxImage) slower = NULL;
  g_autoptr (FxExport) export = NULL;

  add_uniform_track (file, 3, 0, 26, 1);
  add_uniform_track (file, 3, 76, 15, 2);
  image = fx_test_load_array ("a.imd", file);
  g_assert_cmpfloat_with_epsilon (fx_layout_get_rpm (get_layout (image, 76)), 360, 0.1);
  g_assert_cmpint (image->disk->media.form_factor, ==, FX_FORM_8);
  g_hash_table_insert (settings, (gpointer) "rpm", (gpointer) "300");
  slower = fx_image_load (image->source, NULL, settings, NULL, NULL);
  g_assert_cmpfloat_with_epsilon (fx_layout_get_rpm (get_layout (slower, 76)), 300, 0.1);
  /* The file cannot hold the speed, so it opens at 360 rpm again. */
  export = fx_test_export (slower->disk, "imd", "a.imd");
  g_assert_cmpuint (fx_losses_count (export->losses, FX_LOSS_TIMING), ==, 2);
  g_assert_false (fx_losses_have_content (export->losses));

  add_uniform_track (file, 3, 77, 18, 2);
  fx_image_unref (image);
  image = fx_test_load_array ("a.imd", file);
  g_assert_cmpfloat (image->disk->media.rpm, ==, 300);
}

static void
test_damaged (void)
{
  g_autoptr (GByteArray) file = make_varied ();
  g_autoptr (FxImage) cut = fx_test_load ("a.imd", file->data, file->len - 3, NULL);
  g_autoptr (FxImage) stray = NULL;
  g_autoptr (GError) error = NULL;

  g_assert_true (fx_test_has_warning (cut, "Track 1.0 is damaged"));
  g_assert_cmpuint (get_layout (cut, 1)->sectors->len, ==, 14);
  g_assert_null (fx_test_load ("a.imd", file->data, 20, &error));
  g_assert_error (error, FX_ERROR, FX_ERROR_TRUNCATED);
  fx_put_run (file, 0x1a, 3);
  stray = fx_test_load_array ("a.imd", file);
  g_assert_true (fx_test_has_warning (stray, "bytes after track 1.0"));
  g_assert_cmpuint (get_layout (stray, 1)->sectors->len, ==, 16);
  fx_test_damage ("a.imd", file, 100);
}

static void
test_floptool_reads (void)
{
  g_autoptr (FxDisk) disk = fx_test_disk (80, 2);
  g_autofree char *path = fx_test_save (disk, "imd", "ours.imd");

  fx_test_assert_floptool_reads (path, "imd");
}

static void
test_repeated_track (void)
{
  g_autoptr (GByteArray) file = start_file ();
  g_autoptr (FxImage) image = NULL;

  add_uniform_track (file, 5, 0, 9, 2);
  add_uniform_track (file, 5, 0, 5, 3);
  image = fx_test_load_array ("a.imd", file);
  g_assert_true (fx_test_has_warning (image, "Track 0.0 is stored more than once"));
  fx_test_assert_saves_as (image, file);
}

int
main (int argc, char **argv)
{
  fx_test_init (&argc, &argv);
  g_test_add_func ("/imd/records", test_records);
  g_test_add_func ("/imd/from-flux", test_from_flux);
  g_test_add_func ("/imd/speed", test_speed);
  g_test_add_func ("/imd/damaged", test_damaged);
  g_test_add_func ("/imd/floptool-reads", test_floptool_reads);
  g_test_add_func ("/imd/repeated-track", test_repeated_track);
  return g_test_run ();
}
