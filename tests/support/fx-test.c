#include "tests/support/fx-test.h"

#include "codecs/fx-codecs.h"
#include "model/decode/fx-decode.h"
#include "model/drive/fx-capture.h"
#include "model/io/fx-commit.h"

#include <glib/gstdio.h>
#include <locale.h>
#include <stdlib.h>
#include <sys/wait.h>

#define LARGEST_KEPT 4000000

static char *scratch;

static void
remove_scratch (void)
{
  const char *argv[] = { "rm", "-rf", scratch, NULL };

  g_spawn_sync (NULL, (char **) argv, NULL, G_SPAWN_SEARCH_PATH, NULL, NULL, NULL, NULL, NULL, NULL);
  g_free (scratch);
}

void
fx_test_init (int *argc, char ***argv)
{
  g_setenv ("GIO_USE_VFS", "local", TRUE);
  g_test_init (argc, argv, NULL);
  g_assert_nonnull (setlocale (LC_ALL, "C.UTF-8"));
  fx_codecs_install ();
}

char *
fx_test_path (const char *name)
{
  if (scratch == NULL)
    {
      scratch = g_dir_make_tmp ("fluxlens-test-XXXXXX", NULL);
      g_assert_cmpint (atexit (remove_scratch), ==, 0);
    }
  return g_build_filename (scratch, name, NULL);
}

guint8 *
fx_test_bytes (guint32 seed, gsize count)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (seed);
  guint8 *bytes = g_malloc (count + 1);

  for (gsize i = 0; i < count; i++)
    bytes[i] = g_rand_int (random);
  return bytes;
}

guint32
fx_test_seed (FxCylHead place, guint number)
{
  return (guint32) place.quarter << 16 | (guint32) place.head << 8 | number;
}

FxTrack *
fx_test_track (const char *scheme_id, FxCylHead place, guint n_sectors, guint32 size, guint32 n_cells)
{
  const FxScheme *scheme = fx_registry_find_scheme (scheme_id, NULL);
  g_autofree FxSectorValues *sectors = g_new (FxSectorValues, n_sectors + 1);
  g_autoptr (GPtrArray) buffers = g_ptr_array_new_with_free_func (g_free);
  FxTrackPlan plan = { scheme, sectors, n_sectors, scheme->gaps, n_cells, fx_duration_for_rpm (300) };
  g_autoptr (GError) error = NULL;
  FxTrack *track;

  for (guint i = 0; i < n_sectors; i++)
    {
      g_ptr_array_add (buffers, fx_test_bytes (fx_test_seed (place, i + 1), size));
      sectors[i] = fx_scheme_make_values (scheme, place, i + 1, g_ptr_array_index (buffers, i), size);
    }
  track = fx_track_plan_build (&plan, &error);
  g_assert_no_error (error);
  return track;
}

FxDisk *
fx_test_disk (guint cylinders, guint heads)
{
  FxDisk *disk = fx_disk_new ();

  disk->media =
      (FxMedia){ .form_factor = cylinders > 42 ? FX_FORM_3_5 : FX_FORM_5_25, .density = FX_DENSITY_DOUBLE, .rpm = 300 };
  for (guint i = 0; i < cylinders * heads; i++)
    {
      FxCylHead place = fx_cyl_head (i / heads, i % heads);

      fx_disk_set_track (disk, place, fx_test_track ("ibm-mfm", place, 9, 512, 100000));
    }
  return disk;
}

FxTrack *
fx_test_capture (const FxTrack *track, guint n_revolutions, double jitter, guint32 seed)
{
  FxCapture capture = { .revolutions = n_revolutions, .jitter = jitter, .wow = 0.003, .seed = seed };
  FxTrack *captured = fx_capture_track (&capture, track);

  /* It stands for what a drive read. */
  captured->unstored = 0;
  return captured;
}

FxExport *
fx_test_export (const FxDisk *disk, const char *format_id, const char *name)
{
  g_autoptr (GError) error = NULL;
  const FxFormat *format = fx_registry_find_format (format_id, &error);
  FxExport *export;

  g_assert_no_error (error);
  export = fx_export_prepare (disk, format, name, NULL, &error);
  g_assert_no_error (error);
  return export;
}

char *
fx_test_save (const FxDisk *disk, const char *format_id, const char *name)
{
  char *path = fx_test_path (name);
  g_autoptr (GFile) file = g_file_new_for_path (path);
  g_autofree char *inner_name = fx_export_dup_name (file, NULL);
  g_autoptr (FxExport) export = fx_test_export (disk, format_id, inner_name);
  g_auto (FxCommit) commit = { file };
  g_autoptr (GError) error = NULL;

  fx_export_commit (export, &commit, NULL, &error);
  g_assert_no_error (error);
  return path;
}

FxImage *
fx_test_open (const char *path)
{
  g_autoptr (GFile) file = g_file_new_for_path (path);
  g_autoptr (GError) error = NULL;
  FxImage *image = fx_image_open (file, NULL, NULL, NULL, &error);

  g_assert_no_error (error);
  return image;
}

char *
fx_test_run (const char *program, ...)
{
  g_autoptr (GPtrArray) argv = g_ptr_array_new ();
  g_autoptr (GError) error = NULL;
  g_autofree char *errors = NULL;
  char *output = NULL;
  va_list arguments;
  int status;

  va_start (arguments, program);
  for (const char *word = program; word != NULL; word = va_arg (arguments, const char *))
    g_ptr_array_add (argv, (gpointer) word);
  va_end (arguments);
  g_ptr_array_add (argv, NULL);

  g_spawn_sync (NULL, (char **) argv->pdata, NULL, G_SPAWN_SEARCH_PATH, NULL, NULL, &output, &errors, &status, &error);
  g_assert_no_error (error);
  if (!g_spawn_check_wait_status (status, &error))
    g_error ("%s: %s: %s%s", program, error->message, output, errors);
  return output;
}

const FxSector *
fx_test_sector (const FxDisk *disk, guint cylinder, guint head, guint number)
{
  const FxSector *sector =
      fx_layout_find_sector (fx_track_get_layout (fx_disk_get_track (disk, fx_cyl_head (cylinder, head))), number, 0);

  g_assert_nonnull (sector);
  return sector;
}

/* The files that tests build byte by byte are seeds for the fuzzer, which names a folder for them. */
static void
keep_file (const char *name, gconstpointer bytes, gsize size)
{
  static guint count;
  g_autofree char *path =
      g_strdup_printf ("%s/%s-%u-%s", g_getenv ("FX_TEST_KEEP"), strrchr (g_test_get_path (), '/') + 1, count++, name);

  g_assert_true (g_file_set_contents_full (path, bytes, (gssize) size, G_FILE_SET_CONTENTS_NONE, 0666, NULL));
}

FxImage *
fx_test_load (const char *name, gconstpointer bytes, gsize size, GError **error)
{
  g_autoptr (FxSource) source = fx_source_new ();
  FxImage *image;

  fx_source_add (source, name, g_bytes_new (bytes, size));
  image = fx_image_load (source, NULL, NULL, NULL, error);
  if (image != NULL && size <= LARGEST_KEPT && g_getenv ("FX_TEST_KEEP") != NULL)
    keep_file (name, bytes, size);
  return image;
}

gboolean
fx_test_has_warning (const FxImage *image, const char *part)
{
  for (guint i = 0; i < image->warnings->len; i++)
    if (strstr (g_ptr_array_index (image->warnings, i), part) != NULL)
      return TRUE;
  return FALSE;
}

char *
fx_test_cli (int expected_status, const char *arguments)
{
  g_autofree char *line = g_strconcat ("fluxlens-cli ", arguments, NULL);
  g_autofree char *folder = fx_test_path (".");
  g_autofree char *output = NULL;
  g_autofree char *errors = NULL;
  g_auto (GStrv) argv = g_strsplit (line, " ", 0);
  int status;

  g_free (argv[0]);
  argv[0] = g_strdup (g_getenv ("FX_CLI"));
  g_assert_true (g_spawn_sync (folder, argv, NULL, G_SPAWN_DEFAULT, NULL, NULL, &output, &errors, &status, NULL));
  if (!WIFEXITED (status) || WEXITSTATUS (status) != expected_status)
    g_error ("%s ended with status %d: %s", line, status >> 8, errors);
  return g_strconcat (output, errors, NULL);
}

void
fx_test_expect (int status, const char *arguments, const char *part)
{
  g_autofree char *printed = fx_test_cli (status, arguments);

  if (strstr (printed, part) == NULL)
    g_error ("%s printed “%s”, which lacks “%s”", arguments, printed, part);
}
