/* make-seeds FOLDER [FILE...] writes the seeds of each target into a folder of that name in FOLDER.
 * Each FILE, which is one that a test has built byte by byte, becomes a seed of the format that it is in. */
#include "tests/fuzz/fx-fuzz.h"

#include "codecs/fx-codecs.h"
#include "tests/fuzz/fx-fuzz-wrap.h"

static void
write_seed (const char *root, const char *target, GBytes *seed)
{
  g_autofree char *folder = g_build_filename (root, target, NULL);
  g_autofree char *name = g_compute_checksum_for_bytes (G_CHECKSUM_SHA1, seed);
  g_autofree char *path = g_build_filename (folder, name, NULL);
  g_autoptr (GError) error = NULL;

  g_mkdir_with_parents (folder, 0777);
  g_file_set_contents_full (path, g_bytes_get_data (seed, NULL), (gssize) g_bytes_get_size (seed), 0, 0666, &error);
  g_assert_no_error (error);
}

static void
adopt_file (const char *root, const char *path)
{
  g_autoptr (FxImage) image = fx_test_open (path);
  g_autoptr (FxSource) alone = fx_source_new ();
  g_autofree char *target = g_strconcat ("format-", image->format->id, NULL);
  g_autoptr (GBytes) whole = NULL;
  g_autoptr (GBytes) seed = NULL;

  fx_source_add (alone, fx_source_get_name (image->source), g_bytes_ref (fx_source_get_bytes (image->source)));
  whole = fx_fuzz_unwrap (image->format, alone);
  seed = g_bytes_new_from_bytes (whole, 0, MIN (g_bytes_get_size (whole), FX_FUZZ_LONGEST_SEED));
  write_seed (root, target, seed);
}

int
main (int argc, char **argv)
{
  const GPtrArray *targets;

  g_return_val_if_fail (argc > 1, 2);
  fx_codecs_install ();
  targets = fx_fuzz_list_targets ();
  for (guint i = 0; i < targets->len; i++)
    {
      const FxFuzzTarget *target = g_ptr_array_index (targets, i);
      g_autoptr (GPtrArray) seeds = fx_fuzz_make_seeds (target);

      for (guint seed = 0; seed < seeds->len; seed++)
        write_seed (argv[1], target->name, g_ptr_array_index (seeds, seed));
      g_print ("%s\n", target->name);
    }
  for (int i = 2; i < argc; i++)
    adopt_file (argv[1], argv[i]);
  return 0;
}
