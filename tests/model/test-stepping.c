/* Double stepping and flippy backs, in containers of every level. */
#include "model/decode/fx-decode.h"
#include "model/io/fx-flippy.h"
#include "tests/support/fx-test-machines.h"

#define N_SECTORS 3

typedef enum
{
  ODD_ABSENT,
  ODD_NOISE,
  ODD_COPY_BEFORE,
  ODD_COPY_AFTER,
  ODD_OLDER_FORMAT,
} Odd;

static FxTrack *
make_track (const char *scheme, guint cylinder, guint head)
{
  gboolean is_gcr = g_str_equal (scheme, "commodore") || g_str_equal (scheme, "apple2-16");

  return fx_test_track (scheme, fx_cyl_head (cylinder, head), N_SECTORS,
                        is_gcr || g_str_equal (scheme, "agat") ? 256 : 512, is_gcr ? 52000 : 100000);
}

static FxTrack *
make_noise (guint32 seed)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (seed);
  FxFlux *flux = fx_flux_new (FX_TURN / 2000);

  for (guint32 angle = 0; angle < FX_TURN; angle += g_rand_int_range (random, 2000, 14000))
    flux->at[flux->count++] = angle;
  return fx_track_new_single (fx_revolution_new_flux (flux, FX_TURN));
}

/* The tracks as a file has them. */
static FxDisk *
make_stepped (const char *scheme, guint cylinders, guint head, Odd odd)
{
  FxDisk *disk = fx_disk_new ();

  for (guint cylinder = 0; cylinder < cylinders; cylinder++)
    {
      const guint named[] = { [ODD_COPY_BEFORE] = cylinder, cylinder + 1, 2 * cylinder + 1 };

      fx_disk_set_track (disk, fx_cyl_head (2 * cylinder, head), make_track (scheme, cylinder, head));
      if (odd != ODD_ABSENT)
        fx_disk_set_track (disk, fx_cyl_head (2 * cylinder + 1, head),
                           odd == ODD_NOISE ? make_noise (cylinder) : make_track (scheme, named[odd], head));
    }
  return disk;
}

static char *
dup_name (const char *format_id)
{
  return g_strconcat ("a00.0.", fx_registry_find_format (format_id, NULL)->suffixes[0], NULL);
}

static FxImage *
open_files (FxSource *files)
{
  g_autoptr (GError) error = NULL;
  FxImage *image = fx_image_load (files, NULL, NULL, NULL, &error);

  g_assert_no_error (error);
  return image;
}

/* The file that another program would write. Ours would state the single stepping, so it is told of none. */
static FxImage *
open_as_stored (const FxDisk *stored, const char *format_id)
{
  const FxFormat *format = fx_registry_find_format (format_id, NULL);
  g_autoptr (FxDisk) disk = fx_disk_copy (stored);
  g_autoptr (FxSource) files = fx_source_new ();
  g_autofree char *name = dup_name (format_id);

  disk->media.double_stepped = TRUE;
  disk->media.double_stepped = fx_stepping_find_statement (disk, 0) == 0;
  g_assert_true (format->save (format, &(FxSave){ .disk = disk, .name = name, .output = files }, NULL));
  return open_files (files);
}

static FxImage *
save_and_open (const FxDisk *disk, const char *format_id)
{
  g_autofree char *name = dup_name (format_id);
  g_autoptr (FxExport) export = fx_test_export (disk, format_id, name);

  g_assert_false (fx_losses_have_content (export->losses));
  return open_files (export->files);
}

static void
assert_steps (const FxImage *image, const char *value, gboolean is_sure)
{
  const FxGuess *guess = g_ptr_array_index (image->guesses, image->guesses->len - 1);

  g_assert_cmpstr (guess->key, ==, FX_GUESS_STEP);
  g_assert_cmpstr (guess->value, ==, value);
  g_assert_cmpint (guess->is_sure, ==, is_sure);
  g_assert_cmpint (fx_test_has_warning (image, "may be wrong"), ==, !is_sure);
}

static void
assert_holds (const FxDisk *disk, FxCylHead place, guint made_for)
{
  const FxSector *sector = fx_test_find_sector (fx_disk_get_track (disk, place), 1);
  g_autofree guint8 *bytes = fx_test_bytes (fx_test_seed (fx_cyl_head (made_for, place.head), 1), sector->values.size);

  g_assert_cmpmem (sector->values.data, sector->values.size, bytes, sector->values.size);
}

static void
test_container (gconstpointer format_id)
{
  gboolean holds_noise = fx_registry_find_format (format_id, NULL)->level == FX_LEVEL_FLUX;

  for (Odd odd = ODD_ABSENT; odd <= ODD_COPY_AFTER; odd += odd == ODD_ABSENT && !holds_noise ? 2 : 1)
    {
      g_autoptr (FxDisk) stored = make_stepped ("ibm-mfm", 3, 0, odd);
      g_autoptr (FxImage) image = open_as_stored (stored, format_id);
      g_autoptr (FxDisk) edited = fx_test_poke (image->disk, 2, 0, 0x55);
      g_autoptr (FxImage) again = save_and_open (edited, format_id);
      /* To store each track twice is 86F's own way with a 40-track disk. */
      const char *steps = g_str_equal (format_id, "86f") && odd == ODD_ABSENT ? "1" : "2";

      assert_steps (image, steps, TRUE);
      assert_holds (image->disk, fx_cyl_head (2, 0), 2);
      assert_steps (again, steps, TRUE);
      assert_holds (again->disk, fx_cyl_head (2, 0), 2);
      g_assert_cmpuint (again->disk->media.cylinders, ==, 3);
    }
}

static void
test_scheme (gconstpointer scheme)
{
  g_autoptr (FxDisk) stored = make_stepped (scheme, 2, 0, ODD_ABSENT);
  g_autoptr (FxImage) image = open_as_stored (stored, "mfi");

  assert_steps (image, "2", TRUE);
  assert_holds (image->disk, fx_cyl_head (1, 0), 1);
}

static void
test_damage (void)
{
  g_autoptr (FxDisk) stored = make_stepped ("ibm-mfm", 12, 1, ODD_ABSENT);
  g_autoptr (FxImage) image = NULL;

  for (guint position = 0; position <= 6; position += 2)
    fx_disk_set_track (stored, fx_cyl_head (position, 1), position == 4 ? NULL : make_noise (position));
  image = open_as_stored (stored, "scp");
  assert_steps (image, "2", TRUE);
  assert_holds (image->disk, fx_cyl_head (11, 1), 11);
}

/* The file ends in an unformatted odd cylinder, and a dump has none of them. */
static void
test_layouts (void)
{
  g_autoptr (FxDisk) plain = fx_test_disk (40, 2);
  g_autoptr (FxDisk) stored = fx_disk_restep (plain, 2);
  g_autoptr (GByteArray) flat = fx_test_flat (40, 2);
  g_autoptr (GByteArray) file = NULL;
  g_autoptr (FxImage) image = NULL;

  stored->media.cylinders = 80;
  image = open_as_stored (stored, "edsk");
  file = g_bytes_unref_to_array (g_bytes_ref (fx_source_get_bytes (image->source)));
  g_assert_cmpuint (file->data[0x30], ==, 80);
  g_assert_cmpuint (image->disk->media.cylinders, ==, 40);
  fx_test_assert_saves_as (image, file);
  fx_test_assert_encodes (image->disk, "raw", flat);
}

/* Each string gives the cylinder that the IDs of each track name. */
static void
test_single_steps (void)
{
  static const char *const disks[] = { "0123456", "1234567", "0012345", "0113456", "0123256", "2222222" };

  for (guint i = 0; i < G_N_ELEMENTS (disks); i++)
    {
      g_autoptr (FxDisk) stored = fx_disk_new ();
      g_autoptr (FxImage) image = NULL;

      for (guint position = 0; disks[i][position] != '\0'; position++)
        fx_disk_set_track (stored, fx_cyl_head (position, 0), make_track ("ibm-mfm", disks[i][position] - '0', 0));
      image = open_as_stored (stored, "edsk");
      g_assert_cmpuint (image->disk->media.cylinders, ==, 7);
      g_assert_cmpuint (image->warnings->len, ==, 0);
    }
}

static void
test_few_are_decoded (void)
{
  g_autoptr (FxDisk) disk = fx_test_disk (20, 2);
  g_autoptr (FxImage) image = open_as_stored (disk, "scp");
  guint count = 0;

  for (guint i = 0; i < image->disk->slots->len; i++)
    count += fx_track_peek_layout (fx_disk_get_slot (image->disk, i)->track) != NULL;
  g_assert_cmpuint (count, ==, 4);
}

static void
test_doubts (void)
{
  g_autoptr (FxDisk) reformatted = make_stepped ("ibm-mfm", 5, 0, ODD_OLDER_FORMAT);
  g_autoptr (FxDisk) lone = fx_disk_new ();
  g_autoptr (FxDisk) nameless = fx_disk_new ();
  const FxDisk *disks[] = { reformatted, lone, nameless };
  const char *const values[] = { "2", "1", "2" };

  fx_disk_set_track (lone, fx_cyl_head (20, 0), make_track ("ibm-mfm", 10, 0));
  for (guint position = 0; position <= 4; position += 2)
    fx_disk_set_track (nameless, fx_cyl_head (position, 0), make_track ("ibm-mfm", 99, 0));
  for (guint i = 0; i < G_N_ELEMENTS (disks); i++)
    {
      g_autoptr (FxImage) image = open_as_stored (disks[i], "imd");

      assert_steps (image, values[i], FALSE);
    }
}

/* Neither disk's IDs show its stepping, so the file has to state it. */
static void
test_statement (gconstpointer format_id)
{
  g_autoptr (FxDisk) halves = fx_test_disk_of (make_track ("ibm-mfm", 0, 0));
  g_autoptr (FxDisk) single = make_stepped ("ibm-mfm", 2, 0, ODD_ABSENT);
  g_autoptr (FxImage) first = NULL, second = NULL, third = NULL;

  fx_disk_set_track (halves, (FxCylHead){ 2, 0 }, make_track ("ibm-mfm", 9, 0));
  first = save_and_open (halves, format_id);
  assert_holds (first->disk, (FxCylHead){ 2, 0 }, 9);
  second = save_and_open (first->disk, format_id);
  g_assert_true (g_bytes_equal (fx_source_get_bytes (first->source), fx_source_get_bytes (second->source)));
  third = save_and_open (single, format_id);
  assert_holds (third->disk, fx_cyl_head (2, 0), 1);
}

static FxTrack *
make_backwards (FxTrack *track)
{
  g_autoptr (FxTrack) forwards = track;
  g_autoptr (FxFlux) flux = fx_revolution_dup_flux (fx_track_get_revolution (forwards, 0));
  FxFlux *reversed = fx_flux_new (flux->count);

  for (guint32 i = flux->count; i > 0; i--)
    reversed->at[reversed->count++] = FX_TURN - flux->at[i - 1];
  return fx_track_new_single (fx_revolution_new_flux (reversed, FX_TURN));
}

static FxDisk *
poke_back (const FxDisk *disk)
{
  const FxTrack *track = fx_disk_get_track (disk, fx_cyl_head (1, 1));

  return fx_disk_with_track (
      disk, fx_cyl_head (1, 1),
      fx_edit_write (track, fx_test_find_sector (track, 2), 0, (const guint8 *) "ok", 2, FX_TEST_RECOMPUTE, NULL));
}

static void
test_flippy (gconstpointer format_id)
{
  g_autoptr (FxDisk) stored = fx_disk_new ();
  g_autoptr (FxDisk) edited = NULL;
  g_autoptr (FxImage) image = NULL, same = NULL, changed = NULL, converted = NULL;

  for (guint cylinder = 0; cylinder < 2; cylinder++)
    {
      fx_disk_set_track (stored, fx_cyl_head (cylinder, 0), make_track ("ibm-mfm", cylinder, 0));
      fx_disk_set_track (stored, fx_cyl_head (cylinder, 1), make_backwards (make_track ("ibm-mfm", cylinder, 1)));
    }
  image = open_as_stored (stored, format_id);
  g_assert_true (fx_test_has_warning (image, "flippy"));
  assert_holds (image->disk, fx_cyl_head (1, 1), 1);
  same = save_and_open (image->disk, format_id);
  g_assert_true (g_bytes_equal (fx_source_get_bytes (image->source), fx_source_get_bytes (same->source)));

  edited = poke_back (image->disk);
  changed = save_and_open (edited, format_id);
  g_assert_true (fx_test_has_warning (changed, "flippy"));
  g_assert_cmpmem (fx_test_sector (changed->disk, 1, 1, 2)->values.data, 2, "ok", 2);
  converted = save_and_open (edited, "mfi-old");
  g_assert_cmpuint (converted->warnings->len, ==, 0);
  assert_holds (converted->disk, fx_cyl_head (1, 1), 1);
}

static void
test_flippy_schemes (void)
{
  static const char *const schemes[] = { "commodore", "apple2-16", "ibm-fm", "amiga" };
  g_autoptr (FxTrack) noise = make_noise (1);

  for (guint i = 0; i < G_N_ELEMENTS (schemes); i++)
    {
      g_autoptr (FxTrack) forwards = make_track (schemes[i], 3, 0);
      g_autoptr (FxTrack) backwards = make_backwards (fx_track_ref (forwards));

      g_assert_false (fx_flippy_is_backwards (forwards));
      g_assert_true (fx_flippy_is_backwards (backwards));
    }
  g_assert_false (fx_flippy_is_backwards (noise));
}

static void
add_tests (const char *folder, const char *names, GTestDataFunc func)
{
  g_auto (GStrv) list = g_strsplit (names, " ", -1);

  for (char **name = list; *name != NULL; name++)
    {
      g_autofree char *path = g_strconcat (folder, "/", *name, NULL);

      g_test_add_data_func_full (path, g_strdup (*name), func, g_free);
    }
}

int
main (int argc, char **argv)
{
  fx_test_init (&argc, &argv);
  add_tests ("/stepping/container", "imd edsk dsk d88 psi dmk hfe pri 86f scp kryoflux mfi csv", test_container);
  add_tests ("/stepping/scheme", "ibm-fm amiga commodore apple2-16 agat", test_scheme);
  add_tests ("/stepping/statement", "scp kryoflux mfi csv", test_statement);
  g_test_add_func ("/stepping/damage", test_damage);
  g_test_add_func ("/stepping/layouts", test_layouts);
  g_test_add_func ("/stepping/single", test_single_steps);
  g_test_add_func ("/stepping/few-are-decoded", test_few_are_decoded);
  g_test_add_func ("/stepping/doubts", test_doubts);
  add_tests ("/flippy/container", "scp kryoflux mfi csv hfe", test_flippy);
  g_test_add_func ("/flippy/schemes", test_flippy_schemes);
  return g_test_run ();
}
