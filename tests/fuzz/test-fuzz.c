/* Runs each target of the fuzzer on its seeds, on the inputs in fuzz/cases, and on seeded changes to both. The cases
 * once made it fail, or are seeds of formats that have no writer. The inputs are the same on every run. */
#include "tests/fuzz/fx-fuzz.h"

#define MAX_CHANGED_INPUTS 48
/* Some targets build a whole disk from any input, so each gets only as many runs as make this many cells in all. */
#define MAX_CELLS 3000000
#define MAX_CHANGES 4

/* These two stand in for GLib's, so that the dates which writers put in the seeds stay the same. */
gint64
g_get_real_time (void)
{
  return (gint64) G_USEC_PER_SEC * 1000000000;
}

GDateTime *
g_date_time_new_now_local (void)
{
  return g_date_time_new_from_unix_utc (g_get_real_time () / G_USEC_PER_SEC);
}

/* Most changes fall near the start, where the headers are. */
static GBytes *
change (GBytes *seed, GRand *random)
{
  static const guint8 extremes[] = { 0, 1, 0x7f, 0x80, 0xff };
  gsize size;
  guint8 *bytes = g_bytes_unref_to_data (g_bytes_ref (seed), &size);

  for (int left = g_rand_int_range (random, 1, MAX_CHANGES + 1); left > 0; left--)
    {
      gsize reach = (gsize) 16 << g_rand_int_range (random, 0, 14);
      gsize at = g_rand_int (random) % MIN (reach, size);
      guint32 value = g_rand_int (random);

      bytes[at] = value & 0x100 ? extremes[value % G_N_ELEMENTS (extremes)] : (guint8) value;
    }
  if (g_rand_int_range (random, 0, 8) == 0)
    size = 1 + g_rand_int (random) % size;
  return g_bytes_new_take (g_realloc (bytes, size), size);
}

static void
run_changed (const FxFuzzTarget *target, const GPtrArray *seeds)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (g_str_hash (target->name));
  guint64 start = fx_fuzz_count_cells ();

  for (guint i = 0; seeds->len > 0 && i < MAX_CHANGED_INPUTS && fx_fuzz_count_cells () - start < MAX_CELLS; i++)
    {
      g_autoptr (GBytes) input = change (g_ptr_array_index (seeds, i % seeds->len), random);

      target->run (target, input);
    }
}

static char *
dup_folder (const char *target)
{
  return g_test_build_filename (G_TEST_DIST, "fuzz", "cases", target, NULL);
}

static void
test_target (gconstpointer data)
{
  const FxFuzzTarget *target = data;
  g_autoptr (GPtrArray) seeds = fx_fuzz_make_seeds (target);
  g_autofree char *path = dup_folder (target->name);
  g_autoptr (GFile) folder = g_file_new_for_path (path);
  g_autoptr (FxSource) cases = fx_source_new_for_file (folder, NULL, NULL);
  g_auto (GStrv) names = cases != NULL ? fx_source_list (cases, NULL) : NULL;
  g_autoptr (GBytes) nothing = g_bytes_new (NULL, 0);

  for (guint i = 0; names != NULL && names[i] != NULL; i++)
    g_ptr_array_add (seeds, fx_source_read (cases, names[i], NULL));
  for (guint i = 0; i < seeds->len; i++)
    target->run (target, g_ptr_array_index (seeds, i));
  target->run (target, nothing);
  run_changed (target, seeds);
}

/* A case whose target has been renamed would no longer be run. */
static void
test_no_orphans (void)
{
  g_autofree char *folder = dup_folder (NULL);
  g_autoptr (GDir) targets = g_dir_open (folder, 0, NULL);

  g_assert_nonnull (targets);
  for (const char *name; (name = g_dir_read_name (targets)) != NULL;)
    g_assert_nonnull (fx_fuzz_find_target (name));
}

int
main (int argc, char **argv)
{
  g_setenv ("TZ", "UTC", TRUE);
  fx_test_init (&argc, &argv);
  for (guint i = 0; i < fx_fuzz_list_targets ()->len; i++)
    {
      const FxFuzzTarget *target = g_ptr_array_index (fx_fuzz_list_targets (), i);
      g_autofree char *path = g_strconcat ("/fuzz/", target->name, NULL);

      g_test_add_data_func (path, target, test_target);
    }
  g_test_add_func ("/fuzz/no-orphans", test_no_orphans);
  return g_test_run ();
}
