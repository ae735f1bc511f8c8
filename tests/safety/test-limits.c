/* No small file takes more than 5 s of CPU time or 1 GiB of address space, and a limit gives a clear refusal. */
#include "tests/support/fx-test-bombs.h"

#include "model/base/fx-text.h"
#include "model/decode/fx-decode.h"

#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#define SMALL_SIZE FX_MIB
#define MAX_SECONDS 5
#define MAX_BYTES (1024 * FX_MIB)

/* The sanitizers reserve terabytes and slow everything, so the caps mean nothing under them. */
#ifdef __SANITIZE_ADDRESS__
#define IS_SANITIZED TRUE
#else
#define IS_SANITIZED FALSE
#endif

/* Each thread reserves address space that it never uses, so there are as few as on a small machine. */
static void
set_caps_cb (gpointer n_files)
{
  rlim_t seconds = (rlim_t) MAX_SECONDS * GPOINTER_TO_UINT (n_files);
  cpu_set_t allowed, chosen = { 0 };

  sched_getaffinity (0, sizeof allowed, &allowed);
  for (int cpu = 0; cpu < CPU_SETSIZE && CPU_COUNT (&chosen) < 2; cpu++)
    if (CPU_ISSET (cpu, &allowed))
      CPU_SET (cpu, &chosen);
  sched_setaffinity (0, sizeof chosen, &chosen);
  setrlimit (RLIMIT_CPU, &(struct rlimit){ seconds, seconds });
  setrlimit (RLIMIT_AS, &(struct rlimit){ MAX_BYTES, MAX_BYTES });
}

static double
measure_children (void)
{
  struct rusage usage;

  getrusage (RUSAGE_CHILDREN, &usage);
  return (double) (usage.ru_utime.tv_sec + usage.ru_stime.tv_sec) +
         (double) (usage.ru_utime.tv_usec + usage.ru_stime.tv_usec) / G_USEC_PER_SEC;
}

/* The allocators' aids to debugging are no part of what a user waits for. */
static char **
get_user_environment (void)
{
  static const char *const aids[] = { "MALLOC_PERTURB_", "G_SLICE", "G_DEBUG" };
  char **environment = g_get_environ ();

  for (guint i = 0; i < G_N_ELEMENTS (aids) && !IS_SANITIZED; i++)
    environment = g_environ_unsetenv (environment, aids[i]);
  return g_environ_setenv (environment, "G_DEBUG", "fatal-warnings", FALSE);
}

/* @other may be NULL. */
static void
run_command (const char *command, const char *path, const char *other, int expected, const char *refusal)
{
  const char *argv[] = { g_getenv ("FX_CLI"), command, path, other, NULL };
  g_auto (GStrv) environment = get_user_environment ();
  g_autofree char *errors = NULL;
  double before = measure_children ();
  int status;

  g_assert_true (g_spawn_sync (NULL, (char **) argv, environment, G_SPAWN_STDOUT_TO_DEV_NULL,
                               IS_SANITIZED ? NULL : set_caps_cb, GUINT_TO_POINTER (1 + (other != NULL)), NULL, &errors,
                               &status, NULL));
  g_test_message ("%.2f s", measure_children () - before);
  if (!WIFEXITED (status) || WEXITSTATUS (status) != expected || (refusal != NULL && strstr (errors, refusal) == NULL))
    g_error ("%s ended with status %#x: %s", path, status, errors);
}

/* `info` loads, decodes every track, lists the files and analyses it all. */
static void
run_capped (const char *path, const char *refusal)
{
  run_command ("info", path, NULL, refusal != NULL, refusal);
}

static void
test_bomb (gconstpointer data)
{
  const FxTestBomb *bomb = data;
  g_autoptr (GByteArray) file = bomb->make (bomb->size);
  g_autofree char *path = fx_test_path (bomb->name);

  g_assert_cmpuint (file->len, <=, SMALL_SIZE + 32);
  g_assert_true (g_file_set_contents (path, (const char *) file->data, file->len, NULL));
  run_capped (path, bomb->refusal);
}

static char *
write_unknown (const char *name, guint seed, guint pause)
{
  g_autoptr (GByteArray) file = fx_test_make_unknown_bomb (seed, 40, pause);
  char *path = fx_test_path (name);

  g_assert_true (g_file_set_contents (path, (const char *) file->data, file->len, NULL));
  return path;
}

/* No stretch of either disk is on the other, so every search runs to its end. */
static void
test_comparison (gconstpointer pause)
{
  g_autofree char *first = write_unknown ("first.hfe", 1, GPOINTER_TO_UINT (pause));
  g_autofree char *second = write_unknown ("second.hfe", 2, GPOINTER_TO_UINT (pause));

  run_command ("diff", first, second, 4, NULL);
}

/* The file is all hole, and is refused unread. */
static void
test_file_size (void)
{
  g_autofree char *path = fx_test_path ("vast.scp");

  g_assert_true (g_file_set_contents (path, "SCP", -1, NULL));
  g_assert_no_errno (truncate (path, FX_MAX_FILE_SIZE + 1));
  run_capped (path, "larger than the limit of 2048 MiB");
}

static void
test_long_text (void)
{
  g_autoptr (FxDisk) disk = fx_disk_new ();
  g_autofree char *comment = g_strnfill (FX_MAX_SHOWN_TEXT + 1, 'a');
  g_autofree char *whole = NULL, *cut = NULL;

  fx_disk_set_metadata (disk, FX_META_COMMENT, comment, FX_MAX_SHOWN_TEXT);
  whole = fx_disk_dup_text (disk, FX_META_COMMENT);
  g_assert_cmpstr (whole, ==, comment + 1);
  fx_disk_set_metadata (disk, FX_META_COMMENT, comment, FX_MAX_SHOWN_TEXT + 1);
  cut = fx_disk_dup_text (disk, FX_META_COMMENT);
  g_assert_true (g_str_has_prefix (cut, whole));
  g_assert_cmpstr (cut + FX_MAX_SHOWN_TEXT, ==, "…");
}

/* Sectors beyond the limit are not read, and that is a finding. */
static void
test_sectors (gconstpointer data)
{
  guint count = GPOINTER_TO_UINT (data);
  g_autoptr (FxDisk) disk = fx_test_disk_of (fx_test_track ("ibm-mfm", fx_cyl_head (0, 0), 128, 128, 500000));
  g_autoptr (FxDisk) crowded = NULL;
  g_autofree char *printed = NULL;
  const FxTrack *track = fx_disk_get_slot (disk, 0)->track;
  const FxCells *own = fx_revolution_get_cells (fx_track_get_revolution (track, 0));
  FxCells *cells = fx_cells_new (0);

  for (guint i = 0; i < count; i++)
    {
      guint32 first = fx_layout_get_sector (fx_track_get_layout (track), i % 128)->cells.start;

      fx_cells_append_range (cells, own, (FxRange){ first, first + 32 * 16 });
    }
  crowded = fx_test_disk_of (fx_track_new_single (fx_revolution_new_cells (cells, FX_TURN)));
  g_assert_cmpuint (fx_track_get_layout (fx_disk_get_slot (crowded, 0)->track)->sectors->len, ==, FX_MAX_SECTORS);
  g_free (fx_test_save (crowded, "pri", "crowded.pri"));
  printed = fx_test_cli (0, "info crowded.pri");
  g_assert_cmpint (strstr (printed, "Too many sectors") != NULL, ==, count > FX_MAX_SECTORS);
}

int
main (int argc, char **argv)
{
  fx_test_init (&argc, &argv);
  for (const FxTestBomb *bomb = fx_test_bombs; bomb->name != NULL; bomb++)
    {
      g_autofree char *path = g_strconcat ("/limits/small/", bomb->name, NULL);

      if (!IS_SANITIZED)
        g_test_add_data_func (path, bomb, test_bomb);
    }
  if (!IS_SANITIZED)
    {
      g_test_add_data_func ("/limits/comparison/whole-tracks", GUINT_TO_POINTER (0), test_comparison);
      g_test_add_data_func ("/limits/comparison/fragments", GUINT_TO_POINTER (260), test_comparison);
    }
  g_test_add_func ("/limits/file-size", test_file_size);
  g_test_add_func ("/limits/long-text", test_long_text);
  g_test_add_data_func ("/limits/sectors/at", GUINT_TO_POINTER (FX_MAX_SECTORS), test_sectors);
  g_test_add_data_func ("/limits/sectors/past", GUINT_TO_POINTER (FX_MAX_SECTORS + 1), test_sectors);
  return g_test_run ();
}
