/* However little memory there is, a command gives its usual result or a message that names the file. */
#include "model/base/fx-reservation.h"
#include "tests/support/fx-test-shell.h"
#include "tests/support/fx-test.h"

#include <glib/gstdio.h>
#include <sys/resource.h>
#include <sys/wait.h>

#define LIMIT_STEP (12 * FX_MIB)
#define MAX_LIMIT (1024 * FX_MIB)
#define MESSAGE ": There is not enough memory for this file\n"

typedef struct
{
  const char *name;
  const char *arguments;
  const char *output; /* The file that it writes, or NULL. */
} Command;

static const Command commands[] = {
  { "scp", "info a.scp" },        { "kryoflux", "scan --data a00.0.raw" },
  { "gzip", "info a.scp.gz" },    { "zip", "info a.raw.zip" },
  { "mfi", "info a.mfi" },        { "convert", "convert a.hfe b.mfi", "b.mfi" },
  { "diff", "diff a.scp a.mfi" }, { "render", "render a.hfe -o b.png", "b.png" },
};

typedef struct
{
  int status;
  char *printed;
  char *errors;
} Result;

static void
clear_result (Result *self)
{
  g_free (self->printed);
  g_free (self->errors);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Result, clear_result)

static void
set_limit_cb (gpointer limit)
{
  setrlimit (RLIMIT_AS, &(struct rlimit){ GPOINTER_TO_SIZE (limit), GPOINTER_TO_SIZE (limit) });
}

static Result
run (const char *arguments, gsize limit)
{
  g_autofree char *folder = fx_test_path ("");
  g_auto (GStrv) words = g_strsplit (arguments, " ", 0);
  g_autoptr (GStrvBuilder) builder = g_strv_builder_new ();
  g_auto (GStrv) argv = NULL;
  Result result = { 0 };

  g_strv_builder_add (builder, g_getenv ("FX_CLI"));
  g_strv_builder_addv (builder, (const char **) words);
  argv = g_strv_builder_end (builder);
  g_assert_true (g_spawn_sync (folder, argv, NULL, G_SPAWN_DEFAULT, set_limit_cb, GSIZE_TO_POINTER (limit),
                               &result.printed, &result.errors, &result.status, NULL));
  return result;
}

/* Below this limit the system cannot load the program and its libraries. */
static gsize
find_lowest_limit (void)
{
  for (gsize limit = LIMIT_STEP;; limit += LIMIT_STEP)
    {
      g_auto (Result) result = run ("--version", limit);

      g_assert_cmpuint (limit, <, MAX_LIMIT);
      if (result.status == 0)
        return limit + FX_MIB;
    }
}

static void
make_files (void)
{
  g_autofree char *last = fx_test_path ("a.hfe");

  if (g_file_test (last, G_FILE_TEST_EXISTS))
    return;
  fx_test_expect_shell ("\"$FX_CLI\" new pc-720 a.img && for name in scp scp.gz raw raw.zip mfi hfe; do "
                        "\"$FX_CLI\" convert a.img a.$name 2>/dev/null || exit; done",
                        "");
}

/* Removes the command's output, and returns its checksum, or NULL if there is none. */
static char *
take_output (const Command *command)
{
  g_autofree char *path = command->output != NULL ? fx_test_path (command->output) : NULL;
  g_autofree char *bytes = NULL;
  gsize size;

  if (path == NULL || !g_file_get_contents (path, &bytes, &size, NULL))
    return NULL;
  g_assert_no_errno (g_remove (path));
  return g_compute_checksum_for_data (G_CHECKSUM_MD5, (const guint8 *) bytes, size);
}

/* Returns whether the command succeeded. */
static gboolean
check_under_limit (const Command *command, gsize limit, const Result *usual, const char *usual_output)
{
  g_auto (Result) result = run (command->arguments, limit);
  g_autofree char *output = take_output (command);

  if (result.status == 0)
    {
      g_assert_cmpstr (result.printed, ==, usual->printed);
      g_assert_cmpstr (result.errors, ==, usual->errors);
      g_assert_cmpstr (output, ==, usual_output);
      return TRUE;
    }
  if (!WIFEXITED (result.status) || WEXITSTATUS (result.status) != 1 ||
      !g_regex_match_simple ("^fluxlens-cli: [ab][.0].*" MESSAGE "$", result.errors, 0, 0))
    g_error ("In %zu MiB, it ended with status %#x: %s", limit / FX_MIB, result.status, result.errors);
  g_assert_null (output);
  return FALSE;
}

static void
test_command (gconstpointer data)
{
#ifdef __SANITIZE_ADDRESS__
  const gboolean is_sanitized = TRUE;
#else
  const gboolean is_sanitized = FALSE;
#endif
  const Command *command = data;
  g_auto (Result) usual = { 0 };
  g_autofree char *usual_output = NULL;
  gsize limit;

  if (is_sanitized)
    {
      g_test_skip ("AddressSanitizer cannot run in a limited address space");
      return;
    }
  make_files ();
  usual = run (command->arguments, MAX_LIMIT);
  usual_output = take_output (command);
  g_assert_cmpint (usual.status, ==, 0);
  limit = find_lowest_limit ();
  g_assert_false (check_under_limit (command, limit, &usual, usual_output));
  while (!check_under_limit (command, limit, &usual, usual_output))
    {
      limit += LIMIT_STEP;
      g_assert_cmpuint (limit, <, MAX_LIMIT);
    }
}

static void
test_reservation (void)
{
  g_autoptr (FxReservation) vast = fx_reservation_new (G_MAXINT64 / 2);
  g_autoptr (FxReservation) small = NULL;
  g_autoptr (GError) error = NULL;

  g_assert_null (fx_reservation_try_new (1, &error));
  g_assert_error (error, FX_ERROR, FX_ERROR_NO_MEMORY);
  fx_reservation_release (vast);
  small = fx_reservation_try_new (1, NULL);
  g_assert_nonnull (small);
}

int
main (int argc, char **argv)
{
  fx_test_init (&argc, &argv);
  g_test_add_func ("/memory/reservation", test_reservation);
  for (guint i = 0; i < G_N_ELEMENTS (commands); i++)
    {
      g_autofree char *path = g_strconcat ("/memory/command/", commands[i].name, NULL);

      g_test_add_data_func (path, &commands[i], test_command);
    }
  return g_test_run ();
}
