/* The Atari ST's dumps: ST and MSA. */
#include "model/base/fx-text.h"
#include "tests/support/fx-test-files.h"

static GByteArray *
parse (const char *hex)
{
  return g_bytes_unref_to_array (fx_text_parse_hex (hex, NULL));
}

static void
test_sizes (void)
{
  static const guint shapes[][3] = { { 80, 1, 9 }, { 82, 2, 10 }, { 80, 2, 11 }, { 83, 2, 11 } };

  for (guint i = 0; i < G_N_ELEMENTS (shapes); i++)
    {
      gsize size = (gsize) shapes[i][0] * shapes[i][1] * shapes[i][2] * 512;
      g_autoptr (GByteArray) file = g_byte_array_new_take (fx_test_bytes (1, size), size);
      g_autoptr (FxImage) image = fx_test_load_array ("a.st", file);

      g_assert_cmpstr (image->format->id, ==, "st");
      g_assert_cmpmem (fx_test_sector (image->disk, shapes[i][0] - 1, shapes[i][1] - 1, shapes[i][2])->values.data, 512,
                       file->data + size - 512, 512);
      fx_test_assert_saves_as (image, file);
    }
}

static void
test_floptool (gconstpointer format_id)
{
  g_autoptr (GByteArray) flat = fx_test_flat (80, 2);
  g_autoptr (FxImage) source = NULL;
  g_autoptr (GByteArray) theirs = NULL;
  g_autofree char *name = g_strconcat ("ours.", (const char *) format_id, NULL);
  g_autofree char *converted = fx_test_path ("theirs.img");
  g_autofree char *path = NULL;

  /* Runs, and lone run marks, make some tracks pack. */
  memset (flat->data + 5000, 0xe5, 20000);
  memset (flat->data + 42100, 7, 3000);
  /* Debian's floptool gives the second sector of an MSA track in place of each, so there they must all be alike. */
  for (gsize i = 0; g_str_equal (format_id, "msa") && i < flat->len / 512; i++)
    memmove (flat->data + i * 512, flat->data + (i / 9 * 9 + 1) * 512, 512);
  source = fx_test_load_array ("a.st", flat);
  path = fx_test_save (source->disk, format_id, name);
  g_free (fx_test_run ("floptool", "flopconvert", format_id, "pc", path, converted, NULL));
  theirs = fx_test_read_array (converted);
  g_assert_cmpmem (theirs->data, theirs->len, flat->data, flat->len);
}

/* Cylinders 0 and 1, of one sector, with a run that is longer than it need be. */
static void
test_packing (void)
{
  g_autoptr (GByteArray) file =
      parse ("0e0f 0001 0000 0000 0001  000d 41 e5e50001 e5420002 e50001fc  0008 e5430100 e5430100");
  g_autoptr (GByteArray) expected =
      parse ("0e0f 0001 0000 0000 0001  000b 5a e5e50001 4242 e50001fc  0008 e5430100 e5430100");
  g_autoptr (FxImage) image = fx_test_load_array ("a.msa", file);
  g_autoptr (FxDisk) edited = fx_test_poke (image->disk, 1, 0, 'Z');
  g_autoptr (GByteArray) saved = fx_test_encode (edited, "msa", "a.msa");

  g_assert_cmpmem (fx_test_sector (image->disk, 0, 0, 1)->values.data, 5, "A\xe5\x42\x42", 5);
  fx_test_assert_saves_as (image, file);
  g_assert_cmpmem (saved->data, saved->len, expected->data, expected->len);
  fx_test_damage ("a.msa", file, file->len);
}

static void
test_partial (void)
{
  g_autoptr (GByteArray) late = parse ("0e0f 0001 0000 0002 0002  0004 e5430200");
  g_autoptr (GByteArray) damaged = parse ("0e0f 0001 0000 0000 0001  0004 e5430201");
  g_autoptr (FxImage) image = fx_test_load_array ("a.msa", late);
  g_autoptr (FxImage) rest = fx_test_load_array ("a.msa", damaged);

  g_assert_null (fx_disk_get_track (image->disk, fx_cyl_head (1, 0)));
  fx_test_assert_saves_as (image, late);
  g_assert_true (fx_test_has_warning (rest, "Track 0.0 does not unpack"));
  g_assert_true (fx_test_has_warning (rest, "from 1.0 on are missing"));
}

static void
test_other_sizes (void)
{
  g_autoptr (FxDisk) disk = fx_test_disk_of (fx_test_track ("ibm-mfm", fx_cyl_head (0, 0), 5, 1024, 100000));
  g_autoptr (FxExport) export = fx_test_export (disk, "st", "a.st");

  g_assert_true (fx_losses_have_content (export->losses));
}

int
main (int argc, char **argv)
{
  fx_test_init (&argc, &argv);
  g_test_add_func ("/st/sizes", test_sizes);
  g_test_add_func ("/st/other-sizes", test_other_sizes);
  g_test_add_data_func ("/st/floptool", "st", test_floptool);
  g_test_add_data_func ("/msa/floptool", "msa", test_floptool);
  g_test_add_func ("/msa/packing", test_packing);
  g_test_add_func ("/msa/partial", test_partial);
  return g_test_run ();
}
