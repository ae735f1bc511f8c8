#include "codecs/formats/fx-archives.h"
#include "tests/support/fx-test-flux.h"

/* "hello\n", as gzip -n packs it. */
static const guint8 hello_gz[] = { 0x1F, 0x8B, 0x08, 0,    0,    0,    0,    0,    0,    0x03, 0xCB, 0x48, 0xCD,
                                   0xC9, 0xC9, 0xE7, 0x02, 0x00, 0x20, 0x30, 0x3A, 0x36, 0x06, 0,    0,    0 };

static FxSource *
unpack (const FxArchive *archive, const char *name, gconstpointer bytes, gsize size, guint n_warnings)
{
  g_autoptr (FxSource) source = fx_source_new ();
  g_autoptr (GPtrArray) warnings = g_ptr_array_new_with_free_func (g_free);
  g_autoptr (GError) error = NULL;
  FxSource *files;

  fx_source_add (source, name, g_bytes_new (bytes, size));
  g_assert_true (archive->identify (archive, source));
  files = archive->unpack (archive, source, &(FxLoad){ .warnings = warnings }, &error);
  g_assert_no_error (error);
  g_assert_cmpuint (warnings->len, ==, n_warnings);
  return files;
}

static GByteArray *
pack (const FxArchive *archive, const FxSource *files)
{
  g_autoptr (GError) error = NULL;
  GBytes *bytes = archive->pack (archive, files, &error);

  g_assert_no_error (error);
  return g_bytes_unref_to_array (bytes);
}

static void
test_known_gzip (void)
{
  g_autoptr (FxSource) files = unpack (&fx_archive_gzip, "a.txt.GZ", hello_gz, sizeof hello_gz, 0);
  FxReader file = fx_reader_for_source (files);

  g_assert_cmpstr (fx_source_get_name (files), ==, "a.txt");
  g_assert_cmpmem (file.data, file.size, "hello\n", 6);
}

static void
test_gzip_crc (void)
{
  g_autofree guint8 *bytes = g_memdup2 (hello_gz, sizeof hello_gz);

  bytes[sizeof hello_gz - 8] ^= 1;
  fx_source_unref (unpack (&fx_archive_gzip, "a.gz", bytes, sizeof hello_gz, 1));
}

static void
check_image (const FxArchive *archive, const char *format_id, const char *inner, const char *outer)
{
  g_autoptr (FxDisk) disk = fx_test_disk (8, 2);
  g_autoptr (FxExport) export = fx_test_export (disk, format_id, inner);
  g_autoptr (GByteArray) file = pack (archive, export->files);
  g_autoptr (FxImage) image = fx_test_load_array (outer, file);
  g_autoptr (FxImage) cut = NULL;

  g_assert_true (image->archive == archive);
  fx_test_assert_disk (image->disk, 8, 2);
  g_byte_array_set_size (file, file->len * 2 / 3);
  cut = fx_test_load_array (outer, file);
  g_assert_true (fx_test_has_warning (cut, "is damaged in the archive"));
  fx_test_assert_track (cut->disk, fx_cyl_head (0, 1), fx_cyl_head (0, 1), 9, 512);
  g_byte_array_set_size (file, 40);
  fx_test_assert_refused (outer, file, FX_ERROR_DAMAGED);
}

static void
test_image_in_gzip (void)
{
  check_image (&fx_archive_gzip, "hfe", "a.hfe", "a.hfe.gz");
}
static void
test_set_in_zip (void)
{
  check_image (&fx_archive_zip, "kryoflux", "folder/track.raw", "a.zip");
}

static void
test_names (void)
{
  static const char *const names[] = { "../up", "dossier/été.dsk", "empty", NULL };
  g_autoptr (FxSource) files = fx_source_new ();
  g_autoptr (GByteArray) file = NULL;
  g_autoptr (FxSource) again = NULL;
  g_auto (GStrv) listed = NULL;
  g_autoptr (GError) error = NULL;

  for (guint i = 0; names[i] != NULL; i++)
    fx_source_add (files, names[i], g_bytes_new ("xy", 2 - i));
  file = pack (&fx_archive_zip, files);
  again = unpack (&fx_archive_zip, "a.zip", file->data, file->len, 0);
  listed = fx_source_list (again, NULL);
  g_assert_cmpstrv (listed, names);
  g_assert_null (fx_archive_gzip.pack (&fx_archive_gzip, files, &error));
  g_assert_error (error, FX_ERROR, FX_ERROR_UNSUPPORTED);
}

static void
test_too_many_members (void)
{
  g_autoptr (FxSource) files = fx_source_new ();
  g_autoptr (GByteArray) file = NULL;

  for (guint i = 0; i <= 4096; i++)
    {
      g_autofree char *name = g_strdup_printf ("%u", i);

      fx_source_add (files, name, g_bytes_new ("x", 1));
    }
  file = pack (&fx_archive_zip, files);
  fx_test_assert_refused ("a.zip", file, FX_ERROR_LIMIT);
}

/* Gzip files joined end to end are one gzip file. */
static void
test_too_big (void)
{
  g_autoptr (FxSource) files = fx_source_new ();
  g_autoptr (GByteArray) part = NULL;
  g_autoptr (GByteArray) file = g_byte_array_new ();

  fx_source_add (files, "zeros", g_bytes_new_take (g_malloc0 (1 << 20), 1 << 20));
  part = pack (&fx_archive_gzip, files);
  for (guint i = 0; i < 600; i++)
    g_byte_array_append (file, part->data, part->len);
  fx_test_assert_refused ("a.gz", file, FX_ERROR_LIMIT);
}

int
main (int argc, char **argv)
{
  fx_test_init (&argc, &argv);
  g_test_add_func ("/archives/known-gzip", test_known_gzip);
  g_test_add_func ("/archives/gzip-crc", test_gzip_crc);
  g_test_add_func ("/archives/image-in-gzip", test_image_in_gzip);
  g_test_add_func ("/archives/set-in-zip", test_set_in_zip);
  g_test_add_func ("/archives/names", test_names);
  g_test_add_func ("/archives/too-many-members", test_too_many_members);
  g_test_add_func ("/archives/too-big", test_too_big);
  return g_test_run ();
}
