/* Saves that are killed, or find the disk full, at each of their system calls. strace does that to the real program. */
#include "tests/fx-test-shell.h"

#include <sys/wait.h>

/* Every call that can change a file or a folder. Nothing changes between two of them. */
#define CHANGING_CALLS                                                                                              \
  "/^(open|creat|write|pwrite|close|rename|link|symlink|unlink|mkdir|rmdir|fchmod|fchown|fsetxattr|fremovexattr|f?" \
  "truncate|fallocate|fsync|utime)"
#define NO_LINKS "-e inject=linkat,symlinkat:error=EPERM"
/* What any other program would read: each name that leads to a file, with its checksum. */
#define READ_FILES "{ cksum * 2>/dev/null || true; }"
/* A sanitized program is slow to start, so that build tries only a sample of the calls. */
#ifdef __SANITIZE_ADDRESS__
#define CALL_STRIDE 7
#else
#define CALL_STRIDE 1
#endif

typedef struct
{
  const char *prepare; /* Shell commands, in a folder that starts empty. */
  const char *command;
  const char *options;     /* For strace. */
  const char *stays_true;  /* A shell command that holds after the save, and after any failure has been settled. */
  const char *backup;      /* Its name, if one is made. */
  gboolean needs_settling; /* Other programs may find a mixture until Fluxlens has been there. */
} Scenario;

typedef struct
{
  const Scenario *scenario;
  char *old;
  char *new;
} Trial;

/* Starts afresh, and gives the exit status. LeakSanitizer cannot work in a traced process. */
static int
run_traced (const Scenario *scenario, const char *fault)
{
  g_autofree char *status = fx_test_shell (
      "rm -rf here; cp -a start here; cd here; ASAN_OPTIONS=detect_leaks=0 strace -o ../trace -e 'trace=%s' %s %s "
      "\"$FX_CLI\" %s 2>../errors && echo 0 || echo $?",
      CHANGING_CALLS, scenario->options != NULL ? scenario->options : "", fault, scenario->command);

  return (int) g_ascii_strtoll (status, NULL, 10);
}

static char *
read_files (void)
{
  return fx_test_shell ("cd here; %s | grep -v -e '\\.bak$' -e ' other$' || true", READ_FILES);
}

static char *
prepare (const Scenario *scenario)
{
  g_free (fx_test_shell ("rm -rf start here; mkdir start; cd start; %s; cp -a . ../here", scenario->prepare));
  return read_files ();
}

static void
check_backup (const Trial *trial, gboolean is_new)
{
  const char *backup = trial->scenario->backup;
  g_autofree char *files = NULL;

  if (backup == NULL)
    return;
  files = fx_test_shell ("cd here; if [ -d %s ]; then cd %s; %s; elif [ -e %s ]; then cksum %s | sed s/.bak//; fi",
                         backup, backup, READ_FILES, backup, backup);
  if (is_new || *files != '\0')
    g_assert_cmpstr (files, ==, trial->old);
}

/* Opening an image in the folder settles it, whether or not that image is there. */
static void
settle (void)
{
  g_autofree char *path = fx_test_path ("here/absent.dsk");
  g_autoptr (GFile) file = g_file_new_for_path (path);

  g_assert_null (fx_image_open (file, NULL, NULL, NULL, NULL));
}

/* Gives whether the files are the new ones. */
static gboolean
check_whole (const Trial *trial, const char *fault)
{
  const Scenario *scenario = trial->scenario;
  g_autofree char *seen = read_files ();
  g_autofree char *settled = NULL;

  settle ();
  settled = read_files ();
  if (!g_str_equal (settled, trial->old) && !g_str_equal (settled, trial->new))
    g_error ("After %s the files are neither old nor new:\n%s", fault, settled);
  if (!scenario->needs_settling && !g_str_equal (seen, settled))
    g_error ("After %s another program would find:\n%s", fault, seen);
  g_free (fx_test_shell ("cd here; test ! -e .fluxlens-saving; test -z \"$(find . -lname '.fluxlens*')\"; %s",
                         scenario->stays_true != NULL ? scenario->stays_true : "true"));
  check_backup (trial, g_str_equal (settled, trial->new));
  return g_str_equal (settled, trial->new);
}

static gboolean
check_kill (const Trial *trial, const char *call, guint count)
{
  g_autofree char *fault = g_strdup_printf ("-e inject=%s:signal=KILL:when=%u", call, count);

  g_assert_cmpint (run_traced (trial->scenario, fault), ==, 128 + SIGKILL);
  return check_whole (trial, fault);
}

/* The exit status and the message must tell the truth, and a failure must leave nothing behind. */
static void
check_full_disk (const Trial *trial, const char *call, guint count)
{
  g_autofree char *fault = g_strdup_printf ("-e inject=%s:error=ENOSPC:when=%u", call, count);
  int status = run_traced (trial->scenario, fault);
  g_autofree char *errors = fx_test_shell ("cat errors");
  g_autofree char *differences = fx_test_shell ("diff -rq --no-dereference start here || true");
  gboolean is_new = check_whole (trial, fault);

  g_assert_cmpint (status, <=, 1);
  if (status != 0)
    g_assert_nonnull (strstr (errors, "No space left on device"));
  g_assert_cmpint (is_new, ==, status == 0 || strstr (errors, "The new content was written") != NULL);
  if (!is_new)
    g_assert_cmpstr (differences, ==, "");
}

static gboolean
takes_room (const char *line)
{
  return g_regex_match_simple ("^(write\\([^12]|rename|link|symlink|mkdir|fallocate|fsync)|O_CREAT|O_TMPFILE", line, 0,
                               0);
}

static void
test_scenario (gconstpointer data)
{
  const Scenario *scenario = data;
  g_autoptr (GHashTable) counts = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  g_autofree char *old = prepare (scenario);
  g_autofree char *trace = run_traced (scenario, "") == 0 ? fx_test_shell ("grep '^[a-z]' trace") : NULL;
  g_autofree char *new = read_files ();
  g_auto (GStrv) lines = g_strsplit (g_strchomp (trace), "\n", 0);
  Trial trial = { scenario, old, new };
  guint outcomes[2] = { 0 };
  guint n_calls = 0;
  gboolean has_begun = FALSE;

  g_assert_cmpstr (old, !=, new);
  g_assert_true (check_whole (&trial, "no fault"));
  for (char **line = lines; *line != NULL; line++)
    {
      g_autofree char *call = g_strndup (*line, strcspn (*line, "("));
      guint count = GPOINTER_TO_UINT (g_hash_table_lookup (counts, call)) + 1;

      g_hash_table_insert (counts, g_strdup (call), GUINT_TO_POINTER (count));
      has_begun = has_begun || takes_room (*line);
      /* A call that fails anyway, or only ends a read, leaves what the next one finds. */
      if (!has_begun || strstr (*line, "INJECTED") != NULL || strstr (*line, "O_RDONLY") != NULL)
        continue;
      if (g_str_equal (call, "close") || n_calls++ % CALL_STRIDE != 0)
        continue;
      if (!g_str_equal (call, "fsync"))
        outcomes[check_kill (&trial, call, count)]++;
      if (takes_room (*line))
        check_full_disk (&trial, call, count);
    }
  g_test_message ("%u kills left the old files, and %u the new", outcomes[FALSE], outcomes[TRUE]);
  g_assert_cmpuint (outcomes[FALSE], >, 0);
}

static void
make_disks (void)
{
  g_autoptr (FxDisk) old = fx_test_disk (3, 1);
  g_autoptr (FxDisk) new = fx_disk_new ();

  /* Against the old disk, two tracks differ, one is gone and one is added. */
  for (guint i = 0; i < 3; i++)
    fx_disk_set_track (new, fx_place (i % 2, i / 2),
                       fx_test_track ("ibm-mfm", fx_place (i % 2, i / 2), 2, 256, 100000));
  g_free (fx_test_save (old, "imd", "old.imd"));
  g_free (fx_test_save (new, "imd", "new.imd"));
  g_free (fx_test_save (old, "kryoflux", "t00.0.raw"));
}

static void
skip (gconstpointer data)
{
  g_test_skip ("This system lets no process trace another");
}

int
main (int argc, char **argv)
{
  static const struct
  {
    const char *name;
    Scenario scenario;
  } cases[] = {
    { "new-file", { "true", "convert ../new.imd a.imd" } },
    { "file",
      { "cp ../old.imd a.imd; chmod 640 a.imd", "convert ../new.imd a.imd", NULL, "test $(stat -c %a a.imd) = 640" } },
    { "file-without-links", { "cp ../old.imd a.imd", "convert ../new.imd a.imd", NO_LINKS } },
    { "file-with-backup",
      { "cp ../old.imd a.imd", "edit a.imd -o a.imd --sector 0.0.1 --write 0=4142", .backup = "a.imd.bak" } },
    { "symbolic-link",
      { "cp ../old.imd a.imd; ln -s a.imd b.imd", "convert ../new.imd b.imd", NULL, "test -L b.imd" } },
    { "hard-link",
      { "cp ../old.imd a.imd; mkdir other; ln a.imd other/b.imd", "convert ../new.imd a.imd", NULL,
        "test a.imd -ef other/b.imd" } },
    { "new-set", { "true", "convert ../new.imd t00.0.raw" } },
    { "set", { "cp ../t*.raw .", "convert ../new.imd t00.0.raw" } },
    { "set-without-links", { "cp ../t*.raw .", "convert ../new.imd t00.0.raw", NO_LINKS, .needs_settling = TRUE } },
    { "set-with-links",
      { "cp ../t*.raw .; mkdir other; mv t00.0.raw other/a; ln -s other/a t00.0.raw; ln t01.0.raw other/b",
        "convert ../new.imd t00.0.raw", NULL, "test t01.0.raw -ef other/b" } },
    { "set-with-backup",
      { "cp ../t*.raw .", "edit t00.0.raw -o t00.0.raw --sector 0.0.1 --write 0=41 --sector 2.0.1 --write 0=42",
        .backup = "t00.0.raw.bak" } },
    { "figure", { "echo old >a.svg", "render ../new.imd --view map -o a.svg" } },
  };
  g_autofree char *can_trace = NULL;

  fx_test_init (&argc, &argv);
  can_trace = fx_test_shell ("command -v strace >/dev/null; strace -o trace true && echo yes || true");
  make_disks ();
  for (guint i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      g_autofree char *path = g_strconcat ("/save-faults/", cases[i].name, NULL);

      g_test_add_data_func (path, &cases[i].scenario, *can_trace != '\0' ? test_scenario : skip);
    }
  return g_test_run ();
}
