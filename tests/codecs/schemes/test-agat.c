/* The Agat's scheme and its three containers. */
#include "codecs/schemes/fx-agat.h"
#include "codecs/templates/fx-samples.h"
#include "model/decode/fx-decode.h"
#include "model/edit/fx-edit-layout.h"
#include "tests/support/fx-test-files.h"

#define DUMP_SIZE 860160
#define AIM_TRACK_SIZE 12928

static GByteArray *
make_dump (gsize size)
{
  return g_byte_array_new_take (fx_test_bytes (7, size), size);
}

static void
assert_holds_dump (const FxDisk *disk, const guint8 *dump, guint n_tracks)
{
  for (guint i = 0; i < n_tracks * 21; i++)
    {
      const FxSector *sector = fx_test_sector (disk, i / 42, i / 21 % 2, i % 21);

      g_assert_cmpuint (sector->values.id[FX_AGAT_VOLUME], ==, 254);
      g_assert_cmpuint (sector->values.id[FX_AGAT_TRACK], ==, i / 21);
      g_assert_cmpint (sector->states[FX_RECORD_DATA], ==, FX_CHECK_OK);
      g_assert_cmpmem (sector->values.data, sector->values.size, dump + (gsize) i * 256, 256);
    }
}

static void
test_checksum (void)
{
  static const struct
  {
    guint8 first, second, last, sum;
  } cases[] = { { 1, 2, 3, 6 }, { 0xff, 2, 0, 2 }, { 0xff, 0, 2, 1 }, { 0x80, 0x80, 0xff, 0 } };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      guint8 data[256] = { cases[i].first, cases[i].second, [255] = cases[i].last };
      FxSectorValues values = fx_scheme_make_values (&fx_scheme_agat, fx_cyl_head (0, 0), 0, data, sizeof data);

      g_assert_cmpuint (values.checks[FX_RECORD_DATA], ==, cases[i].sum);
    }
}

/* Volume FE, track 0, sector 0, cell by cell. Then the same with no desync, which is no sector. */
static void
test_cells (void)
{
  static const guint16 address[] = { 0x8924, 0x5555, 0x4911, 0x1444, 0x5554, 0xaaaa, 0xaaaa, 0x9144 };
  g_autoptr (GByteArray) file = g_byte_array_new ();
  g_autoptr (FxImage) image = NULL;
  g_autoptr (FxDisk) blank = NULL;
  g_autoptr (GByteArray) written = NULL;
  const FxTemplate *template = fx_templates_find ("agat-840", NULL);

  fx_put_run (file, 0x44, 26);
  for (guint i = 0; i < 2 * G_N_ELEMENTS (address); i++)
    fx_put_be16 (file, i / 2 == G_N_ELEMENTS (address) / 2 ? 0x4444 : address[i % G_N_ELEMENTS (address)]);
  fx_put_run (file, 0x44, 12500 - file->len);
  image = fx_test_load_array ("a.nim", file);
  g_assert_true (fx_test_has_warning (image, "ends early, in track 0.1"));
  g_assert_cmpuint (fx_track_get_layout (fx_disk_get_track (image->disk, fx_cyl_head (0, 0)))->sectors->len, ==, 1);
  g_assert_cmpint (fx_test_sector (image->disk, 0, 0, 0)->states[FX_RECORD_ID], ==, FX_CHECK_UNCHECKED);
  g_assert_cmpint (fx_test_sector (image->disk, 0, 0, 0)->states[FX_RECORD_DATA], ==, FX_CHECK_NONE);

  blank = template->create (template, NULL);
  written = fx_test_encode (blank, "nim", "a.nim");
  g_assert_cmpuint (written->len, ==, 2000000);
  g_assert_cmpmem (written->data, 26 + sizeof address, file->data, 26 + sizeof address);
}

static void
test_dsk_variants (void)
{
  static const char signature[] = "Agathe emulator virtual disk\r\n\x1a"
                                  "AD";
  static const guint extras[] = { 0, 4, 128, 256, 260 };

  for (guint i = 0; i < G_N_ELEMENTS (extras); i++)
    {
      g_autoptr (GByteArray) file = make_dump (DUMP_SIZE + extras[i]);
      g_autoptr (FxImage) image = NULL;
      guint header = extras[i] & 256;

      if (header > 0)
        memcpy (file->data, signature, sizeof signature);
      image = fx_test_load_array ("a.dsk", file);
      g_assert_cmpstr (image->format->id, ==, "agat-dsk");
      g_assert_cmpuint (image->warnings->len, ==, 0);
      g_assert_cmpint (image->disk->media.write_protected, ==, header > 0);
      assert_holds_dump (image->disk, file->data + header, FX_AGAT_TRACKS);
      fx_test_assert_saves_as (image, file);
      g_assert_true (fx_export_choose_format ("b.dsk", image->disk, NULL, NULL) == image->format);
    }
}

static void
test_dsk_lookalikes (void)
{
  g_autoptr (FxDisk) disk = fx_test_disk (2, 1);
  g_autoptr (GByteArray) amstrad = fx_test_encode (disk, "edsk", "a.dsk");
  g_autoptr (GByteArray) dump = make_dump (DUMP_SIZE);
  g_autoptr (FxImage) raw = fx_test_load_array ("a.img", dump);
  g_autoptr (FxImage) padded = NULL;

  fx_put_run (amstrad, 0, DUMP_SIZE - amstrad->len);
  padded = fx_test_load_array ("a.dsk", amstrad);
  g_assert_cmpstr (padded->format->id, ==, "edsk");
  g_assert_cmpstr (raw->format->id, ==, "raw");
}

/* One sector of zeros among index marks, and after the end of the track an address that does not count. */
static void
test_aim_words (void)
{
  static const guint16 start[] = { 0x0300, 0xaa, 0xaa, 0x1300, 0xaa, 0xaa, 0x80a4, 0x95, 0x6a,
                                   9,      0,    5,    0x5a,   0xaa, 0xaa, 0x01ff, 0x6a, 0x95 };
  g_autoptr (GByteArray) file = g_byte_array_new ();
  g_autoptr (GByteArray) saved = NULL;
  g_autoptr (FxImage) image = NULL;
  g_autoptr (FxDisk) edited = NULL;

  for (guint i = 0; i < G_N_ELEMENTS (start); i++)
    fx_put_le16 (file, start[i]);
  fx_put_run (file, 0, (gsize) 2 * 257);
  while (file->len < 12400)
    fx_put_le16 (file, 0xaa);
  fx_put_le16 (file, 0x0200);
  for (guint i = 0; i < G_N_ELEMENTS (start); i++)
    fx_put_le16 (file, start[i]);
  fx_put_run (file, 0, FX_AGAT_TRACKS * AIM_TRACK_SIZE - file->len);
  image = fx_test_load_array ("a.aim", file);
  g_assert_cmpuint (fx_track_get_layout (fx_disk_get_track (image->disk, fx_cyl_head (0, 0)))->sectors->len, ==, 1);
  g_assert_cmpuint (fx_test_sector (image->disk, 0, 0, 5)->values.id[FX_AGAT_VOLUME], ==, 9);
  fx_test_assert_saves_as (image, file);

  edited = fx_test_poke (image->disk, 5, 1, 0x77);
  saved = fx_test_encode (edited, "aim", "a.aim");
  file->data[sizeof start + 2] = file->data[sizeof start + 512] = 0x77;
  g_assert_cmpmem (saved->data, saved->len, file->data, file->len);
}

/* An AIM track is longer than a NIM track, so each step has gaps to stretch or to shorten. */
static void
test_conversions (void)
{
  static const char *const chain[] = { "aim", "nim", "hfe", "aim", "mfi", "nim", "scp", "aim" };
  g_autoptr (GByteArray) dump = make_dump (DUMP_SIZE);
  g_autoptr (FxImage) image = fx_test_load_array ("a.dsk", dump);
  g_autoptr (FxDisk) disk = fx_disk_ref (image->disk);

  g_array_set_size (disk->slots, 4);
  for (guint i = 0; i < G_N_ELEMENTS (chain); i++)
    {
      g_autoptr (FxExport) export = fx_test_export (disk, chain[i], "a");

      g_assert_false (fx_losses_have_content (export->losses));
      fx_disk_unref (disk);
      disk = fx_disk_ref (export->read_back->disk);
      assert_holds_dump (disk, dump->data, 4);
    }
}

static void
test_floptool (void)
{
  g_autoptr (GByteArray) dump = make_dump (DUMP_SIZE);
  g_autoptr (FxImage) image = fx_test_load_array ("a.dsk", dump);
  g_autofree char *aim = fx_test_save (image->disk, "aim", "a.aim");
  g_autofree char *mfi = fx_test_path ("a.mfi");
  g_autoptr (FxImage) theirs = NULL;

  g_free (fx_test_run ("floptool", "flopconvert", "aim", "mfi", aim, mfi, NULL));
  theirs = fx_test_open (mfi);
  assert_holds_dump (theirs->disk, dump->data, FX_AGAT_TRACKS);
}

static void
test_edits (void)
{
  const FxTemplate *sample = fx_samples_find ("sample-agat");
  g_autoptr (FxDisk) made = sample->create (sample, NULL);
  g_autoptr (FxDisk) disk =
      fx_test_disk_of (fx_test_capture (fx_disk_get_track (made, fx_cyl_head (0, 0)), 2, 0.05, 1));
  g_autoptr (FxDisk) written = fx_test_poke (disk, 20, 255, 0x5a);
  const FxSector *sector = fx_test_sector (written, 0, 0, 20);
  const FxField *volume = fx_sector_find_field (sector, FX_VALUE_ID_PART + FX_AGAT_VOLUME);
  g_autoptr (FxDisk) renamed = fx_disk_with_track (
      made, fx_cyl_head (0, 0),
      fx_edit_write_field (fx_disk_get_track (written, fx_cyl_head (0, 0)), sector->revolution, volume, 0,
                           (const guint8[]){ 3 }, 1, (FxCheckPolicy){ FX_CHECK_FOLLOW }, NULL));
  g_autoptr (FxExport) dump = fx_test_export (renamed, "agat-dsk", "a.dsk");

  sector = fx_test_sector (renamed, 0, 0, 20);
  g_assert_cmpuint (sector->values.id[FX_AGAT_VOLUME], ==, 3);
  g_assert_cmpuint (sector->values.data[255], ==, 0x5a);
  g_assert_cmpint (sector->states[FX_RECORD_DATA], ==, FX_CHECK_OK);
  g_assert_cmpuint (fx_losses_count (dump->losses, FX_LOSS_ID), ==, 1);
}

static void
test_inner_gap (void)
{
  g_autoptr (FxTrack) track = fx_test_track ("agat", fx_cyl_head (0, 0), 20, 256, 100000);
  const FxSector *sector = fx_layout_get_sector (fx_track_get_layout (track), 3);
  g_autoptr (FxTrack) longer = fx_edit_set_sector_gap (track, sector, FX_GAP_INNER, 9, NULL, NULL);

  g_assert_cmpuint (fx_track_measure_gap (track, sector, FX_GAP_INNER), ==, 5);
  sector = fx_layout_get_sector (fx_track_get_layout (longer), 3);
  g_assert_cmpuint (fx_track_measure_gap (longer, sector, FX_GAP_INNER), ==, 9);
  g_assert_cmpint (fx_sector_get_state (sector), ==, FX_SECTOR_GOOD);
}

int
main (int argc, char **argv)
{
  fx_test_init (&argc, &argv);
  g_test_add_func ("/agat/checksum", test_checksum);
  g_test_add_func ("/agat/cells", test_cells);
  g_test_add_func ("/agat/dsk-variants", test_dsk_variants);
  g_test_add_func ("/agat/dsk-lookalikes", test_dsk_lookalikes);
  g_test_add_func ("/agat/aim-words", test_aim_words);
  g_test_add_func ("/agat/conversions", test_conversions);
  g_test_add_func ("/agat/floptool", test_floptool);
  g_test_add_func ("/agat/edits", test_edits);
  g_test_add_func ("/agat/inner-gap", test_inner_gap);
  return g_test_run ();
}
