#include "codecs/templates/fx-templates.h"
#include "tests/support/fx-test-machines.h"

#include <zlib.h>

enum
{
  CYLINDERS = 16,
  HEADS = 20,
  FORM = 24,
  TABLE = 32,
  DATA = 48,
  SPLICE = 12345
};

#define KIND(kind) ((guint32) (kind) << 28)

static GByteArray *
build (const char *signature, const char *media, const guint32 *words, guint count)
{
  g_autoptr (GByteArray) plain = g_byte_array_new ();
  GByteArray *file = g_byte_array_new ();
  guint8 packed[200];
  uLongf size = sizeof packed;

  for (guint i = 0; i < count; i++)
    fx_put_le32 (plain, words[i]);
  g_assert_cmpint (compress (packed, &size, plain->data, plain->len), ==, Z_OK);
  g_byte_array_append (file, (const guint8 *) signature, 16);
  fx_put_le32 (file, 1);
  fx_put_le32 (file, 1);
  g_byte_array_append (file, (const guint8 *) media, 8);
  fx_put_le32 (file, DATA);
  fx_put_le32 (file, size);
  fx_put_le32 (file, plain->len);
  fx_put_le32 (file, SPLICE);
  return g_byte_array_append (file, packed, size);
}

/* The same surface in the two formats. */
static const guint32 events[] = { 1000, 2000, KIND (1) | 1000, KIND (3) | 4999, 1001, KIND (2) | 1000, KIND (3) | 999 };
static const guint32 states[] = {
  1000, KIND (1) | 2000, 1000, KIND (2) | 5000, 1000, KIND (1) | 1000, KIND (3) | 1000, KIND (1) | (FX_TURN - 12000)
};

static void
check_surface (const char *signature, const guint32 *words, guint count)
{
  static const guint32 transitions[] = { 1000, 3000, 10000 };
  static const FxZone zones[] = { { FX_ZONE_NEUTRAL, { 4000, 9000 } }, { FX_ZONE_DAMAGED, { 11000, 12000 } } };
  g_autoptr (GByteArray) file = build (signature, "3   SSDD", words, count);
  g_autoptr (FxImage) image = fx_test_load_array ("a.mfi", file);
  const FxTrack *track = fx_disk_get_track (image->disk, fx_cyl_head (0, 0));
  g_autoptr (FxFlux) flux = fx_revolution_dup_flux (fx_track_get_revolution (track, 0));
  g_autoptr (FxDisk) touched = fx_disk_with_track (image->disk, fx_cyl_head (0, 0), fx_track_derive (track));
  g_autoptr (GByteArray) saved = fx_test_encode (touched, image->format->id, "a.mfi");
  guint8 plain[200];
  uLongf size = sizeof plain;

  g_assert_cmpmem (flux->at, flux->count * 4, transitions, sizeof transitions);
  g_assert_cmpmem (track->zones->data, track->zones->len * sizeof (FxZone), zones, sizeof zones);
  g_assert_cmpuint (track->splice, ==, SPLICE);
  g_assert_cmpint (image->disk->media.form_factor, ==, FX_FORM_3);
  g_assert_cmpint (image->disk->media.density, ==, FX_DENSITY_DOUBLE);
  fx_test_assert_resaves ("a.mfi", file);

  g_assert_cmpint (uncompress (plain, &size, saved->data + DATA, saved->len - DATA), ==, Z_OK);
  g_assert_cmpuint (size, ==, count * 4);
  for (gsize i = 0; i < count; i++)
    g_assert_cmphex (fx_get_le32 (plain + 4 * i), ==, words[i]);
  fx_test_damage ("a.mfi", file, DATA);
}

static void
test_current (void)
{
  check_surface ("MAMEFLOPPYIMAGE", events, G_N_ELEMENTS (events));
}
static void
test_old (void)
{
  check_surface ("MESSFLOPPYIMAGE", states, G_N_ELEMENTS (states));
}

static FxImage *
load_at (const GByteArray *file, const char *rpm, GError **error)
{
  g_autoptr (GHashTable) settings = g_hash_table_new (g_str_hash, g_str_equal);
  g_autoptr (FxSource) source = fx_source_new ();

  g_hash_table_insert (settings, (gpointer) "rpm", (gpointer) rpm);
  fx_source_add (source, "a.mfi", g_bytes_new (file->data, file->len));
  return fx_image_load (source, NULL, settings, NULL, error);
}

static void
test_speed (void)
{
  g_autoptr (GByteArray) file = build ("MAMEFLOPPYIMAGE", "525 DSHD", events, G_N_ELEMENTS (events));
  g_autoptr (FxImage) guessed = fx_test_load_array ("a.mfi", file);
  g_autoptr (FxImage) told = load_at (file, "150", NULL);
  g_autoptr (FxExport) export = fx_test_export (told->disk, "mfi", "a.mfi");
  g_autoptr (GError) error = NULL;

  g_assert_cmpfloat (guessed->disk->media.rpm, ==, 360);
  g_assert_cmpstr (((FxGuess *) guessed->guesses->pdata[0])->value, ==, "360");
  g_assert_cmpuint (
      fx_revolution_get_duration (fx_track_get_revolution (fx_disk_get_track (told->disk, fx_cyl_head (0, 0)), 0)), ==,
      400000000);
  g_assert_cmpfloat (export->read_back->disk->media.rpm, ==, 150);
  g_assert_null (load_at (file, "fast", &error));
  g_assert_error (error, FX_ERROR, FX_ERROR_INVALID);
}

static void
test_speed_from_cells (void)
{
  g_autoptr (FxDisk) disk = fx_test_disk_of (fx_test_track ("ibm-mfm", fx_cyl_head (0, 0), 15, 512, 166672));
  g_autoptr (GByteArray) file = fx_test_encode (disk, "mfi", "a.mfi");
  g_autoptr (FxImage) stated = fx_test_load_array ("a.mfi", file);
  /* MAME's own files lack the trailer, which says that this disk turns at 300 rpm. */
  g_autoptr (FxImage) image = fx_test_load_array ("a.mfi", g_byte_array_set_size (file, file->len - 16));

  g_assert_cmpfloat (stated->disk->media.rpm, ==, 300);
  g_assert_cmpfloat (image->disk->media.rpm, ==, 360);
  g_assert_cmpint (image->disk->media.density, ==, FX_DENSITY_HIGH);
  fx_test_assert_track (image->disk, fx_cyl_head (0, 0), fx_cyl_head (0, 0), 15, 512);
  fx_test_assert_resaves ("a.mfi", file);
}

static void
test_between_cylinders (gconstpointer format_id)
{
  for (guint resolution = 1; resolution <= 2; resolution++)
    {
      FxCylHead place = { 4 + (4 >> resolution), 0 };
      g_autoptr (FxDisk) whole = fx_test_disk (2, 1);
      g_autoptr (FxDisk) disk =
          fx_disk_with_track (whole, place, fx_test_track ("ibm-mfm", fx_cyl_head (7, 0), 9, 512, 100000));
      g_autoptr (GByteArray) file = fx_test_encode (disk, format_id, "a.mfi");
      g_autoptr (FxImage) image = fx_test_load_array ("a.mfi", file);

      g_assert_cmphex (fx_get_le32 (file->data + CYLINDERS), ==, resolution << 30 | 3);
      g_assert_cmpuint (image->disk->slots->len, ==, 3);
      fx_test_assert_track (image->disk, place, fx_cyl_head (7, 0), 9, 512);
      fx_test_assert_resaves ("a.mfi", file);
    }
}

static void
test_weak (gconstpointer format_id)
{
  g_autoptr (FxDisk) disk = fx_test_weak_disk ();
  g_autoptr (FxExport) export = fx_test_export (disk, format_id, "a.mfi");
  g_autoptr (FxExport) flux = fx_test_export (disk, "scp", "a.scp");
  g_autoptr (FxExport) from_flux = fx_test_export (flux->read_back->disk, format_id, "a.mfi");
  const GArray *zones = fx_disk_get_track (export->read_back->disk, fx_cyl_head (0, 0))->zones;

  g_assert_cmpint (g_array_index (zones, FxZone, 0).kind, ==, FX_ZONE_NEUTRAL);
  fx_test_assert_weak (export->read_back->disk);
  fx_test_assert_weak (from_flux->read_back->disk);
}

static void
test_floptool (gconstpointer format_id)
{
  g_autoptr (FxDisk) disk = fx_test_disk (80, 2);
  g_autofree char *ours = NULL;
  g_autofree char *raw = fx_test_path ("floptool.img");
  g_autofree char *theirs = fx_test_path ("theirs.mfi");
  g_autoptr (FxImage) image = NULL;

  disk->media.form_factor = FX_FORM_3_5;
  disk->media.density = FX_DENSITY_DOUBLE;
  ours = fx_test_save (disk, format_id, "ours.mfi");
  fx_test_assert_floptool_reads (ours, "mfi");
  g_free (fx_test_run ("floptool", "flopconvert", "pc", "mfi", raw, theirs, NULL));
  image = fx_test_open (theirs);
  fx_test_assert_disk (image->disk, 80, 2);
}

static void
test_damaged (void)
{
  g_autoptr (FxDisk) disk = fx_test_disk (3, 1);
  g_autoptr (GByteArray) file = fx_test_encode (disk, "mfi", "a.mfi");
  g_autoptr (FxImage) image = NULL;

  file->data[fx_get_le32 (file->data + TABLE + 16)] ^= 0xFF;
  g_byte_array_set_size (file, file->len - 2000);
  image = fx_test_load_array ("a.mfi", file);
  g_assert_true (fx_test_has_warning (image, "Track 1.0: the compressed data is damaged"));
  g_assert_true (fx_test_has_warning (image, "Track 2.0: the file ends early"));
  fx_test_assert_track (image->disk, fx_cyl_head (0, 0), fx_cyl_head (0, 0), 9, 512);
  g_assert_cmpint (fx_sector_get_state (fx_test_sector (image->disk, 2, 0, 1)), ==, FX_SECTOR_GOOD);
  g_byte_array_set_size (file, TABLE + 3 * 16);
  fx_test_assert_refused ("a.mfi", file, FX_ERROR_TRUNCATED);
  fx_set_le32 (file->data + HEADS, 1000000);
  fx_test_assert_refused ("a.mfi", file, FX_ERROR_DAMAGED);
}

static void
test_size_limit (void)
{
  g_autoptr (GByteArray) file = build ("MAMEFLOPPYIMAGE", "35  DSHD", events, G_N_ELEMENTS (events));

  g_byte_array_set_size (file, TABLE);
  fx_set_le32 (file->data + CYLINDERS, 80);
  for (guint i = 0; i < 80; i++)
    fx_set_le32 (fx_put_run (file, 0, 16) + 8, 1 << 24);
  fx_test_assert_refused ("a.mfi", file, FX_ERROR_LIMIT);
}

static void
expect_warning (const GByteArray *file, const char *warning)
{
  g_autoptr (FxImage) image = fx_test_load_array ("a.mfi", file);

  g_assert_true (fx_test_has_warning (image, warning));
}

static void
test_mismatches (void)
{
  g_autoptr (FxDisk) disk = fx_test_disk (2, 1);
  g_autoptr (GByteArray) file = fx_test_encode (disk, "mfi", "a.mfi");
  g_autoptr (GByteArray) old = build ("MESSFLOPPYIMAGE", "3   SSDD", states, 3);

  expect_warning (old, "Track 0.0: the lengths of the cells add up to less");
  fx_set_le32 (file->data + TABLE + 12, FX_TURN + 1);
  expect_warning (file, "Track 0.0: the write splice");
  memcpy (file->data + TABLE + 16, file->data + TABLE, 12);
  expect_warning (file, "from 0.0 to 1.0: the compressed data overlaps");
  fx_set_le32 (file->data + TABLE + 8, 0);
  expect_warning (file, "Track 0.0: a size in the table");
  fx_set_le32 (file->data + TABLE + 20, fx_get_le32 (file->data + TABLE + 20) + 1);
  expect_warning (file, "from 0.0 to 1.0: a size in the table");
}

static void
test_slightly_long (void)
{
  static const guint32 words[] = { 101000000, 50500000, 50500000 },
                       expected[] = { FX_TURN / 2, FX_TURN / 4 * 3, FX_TURN - 1 };
  g_autoptr (GByteArray) file = build ("MAMEFLOPPYIMAGE", "3   SSDD", words, G_N_ELEMENTS (words));
  g_autoptr (FxImage) image = fx_test_load_array ("a.mfi", file);
  g_autoptr (FxFlux) flux =
      fx_revolution_dup_flux (fx_track_get_revolution (fx_disk_get_slot (image->disk, 0)->track, 0));

  g_assert_true (fx_test_has_warning (image, "scaled to fit"));
  g_assert_cmpmem (flux->at, flux->count * 4, expected, sizeof expected);
}

static void
test_hard_sectors (void)
{
  g_autoptr (GByteArray) file = build ("MAMEFLOPPYIMAGE", "525 SQ16", events, G_N_ELEMENTS (events));
  g_autoptr (FxImage) image = fx_test_load_array ("a.mfi", file);
  const FxTemplate *template = fx_templates_find ("northstar-175", NULL);
  g_autoptr (FxDisk) blank = template->create (template, NULL);
  g_autoptr (GByteArray) saved = fx_test_encode (blank, "mfi", "a.mfi");

  g_assert_cmpuint (image->disk->media.holes, ==, 16);
  g_assert_cmpint (image->disk->media.density, ==, FX_DENSITY_DOUBLE);
  fx_test_assert_resaves ("a.mfi", file);
  g_assert_cmpmem (saved->data + FORM, 8, "525 SD10", 8);
}

static void
test_1541 (void)
{
  const FxTemplate *template = fx_templates_find ("c1541", NULL);
  g_autoptr (FxDisk) blank = template->create (template, NULL);
  g_autoptr (FxDisk) disk = fx_test_poke (blank, 3, 0, 0xc0);
  g_autoptr (GByteArray) dump = fx_test_encode (disk, "d64", "a.d64");
  g_autofree char *ours = fx_test_save (disk, "mfi", "1541.mfi");
  g_autofree char *path = fx_test_floptool ("mfi", "d64", ours, "1541.d64");
  g_autofree char *theirs = fx_test_floptool ("d64", "mfi", path, "theirs.mfi");
  g_autoptr (GByteArray) converted = fx_test_read_array (path);
  g_autoptr (FxImage) image = fx_test_open (theirs);

  g_assert_cmpmem (converted->data, dump->len, dump->data, dump->len);
  g_assert_true (image->disk->media.double_stepped);
  g_assert_cmpmem (fx_test_sector (image->disk, 17, 0, 0)->values.data, 256,
                   fx_test_sector (disk, 17, 0, 0)->values.data, 256);
}

int
main (int argc, char **argv)
{
  fx_test_init (&argc, &argv);
  g_test_add_func ("/mfi/current", test_current);
  g_test_add_func ("/mfi/old", test_old);
  g_test_add_func ("/mfi/speed", test_speed);
  g_test_add_func ("/mfi/speed-from-cells", test_speed_from_cells);
  g_test_add_data_func ("/mfi/between-cylinders/mfi", "mfi", test_between_cylinders);
  g_test_add_data_func ("/mfi/between-cylinders/mfi-old", "mfi-old", test_between_cylinders);
  g_test_add_data_func ("/mfi/weak/mfi", "mfi", test_weak);
  g_test_add_data_func ("/mfi/weak/mfi-old", "mfi-old", test_weak);
  g_test_add_data_func ("/mfi/floptool/mfi", "mfi", test_floptool);
  g_test_add_data_func ("/mfi/floptool/mfi-old", "mfi-old", test_floptool);
  g_test_add_func ("/mfi/damaged", test_damaged);
  g_test_add_func ("/mfi/size-limit", test_size_limit);
  g_test_add_func ("/mfi/mismatches", test_mismatches);
  g_test_add_func ("/mfi/hard-sectors", test_hard_sectors);
  g_test_add_func ("/mfi/1541", test_1541);
  g_test_add_func ("/mfi/slightly-long", test_slightly_long);
  return g_test_run ();
}
