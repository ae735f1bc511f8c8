/* The real program, in a process of its own: killed with unsaved work, and told to quit while it is working. */
#include "tests/support/fx-test-shell.h"
#include "tests/support/fx-test-window.h"

#include <sys/prctl.h>

#define APPLICATION_PATH "/org/fluxlens/Fluxlens"
#define WINDOW_PATH APPLICATION_PATH "/window/1"

static GDBusConnection *bus;
static GSubprocess *program;

static GVariant *
call (const char *path, const char *method, GVariant *arguments)
{
  return g_dbus_connection_call_sync (bus, FX_APP_ID, path, "org.gtk.Actions", method, arguments, NULL,
                                      G_DBUS_CALL_FLAGS_NO_AUTO_START, G_MAXINT, NULL, NULL);
}

static gboolean
is_enabled (const char *path, const char *action)
{
  g_autoptr (GVariant) reply = call (path, "Describe", g_variant_new ("(s)", action));
  gboolean enabled = FALSE;

  if (reply != NULL)
    g_variant_get (reply, "((bgav))", &enabled, NULL, NULL);
  return enabled;
}

/* @parameter is in GVariant's text form, or empty. */
static void
activate (const char *path, const char *action, const char *parameter)
{
  g_autofree char *text = g_strdup_printf (
      *parameter != '\0' ? "('%s', [<%s>], @a{sv} {})" : "('%s', @av [%s], @a{sv} {})", action, parameter);
  g_autoptr (GVariant) arguments = g_variant_parse (NULL, text, NULL, NULL, NULL);
  GVariant *reply;

  FX_TEST_WAIT (is_enabled (path, action));
  reply = call (path, "Activate", arguments);
  g_clear_pointer (&reply, g_variant_unref);
}

/* A test that fails must not leave the program running. */
static void
end_with_parent (gpointer data)
{
  prctl (PR_SET_PDEATHSIG, SIGKILL);
}

static void
launch (const char *path)
{
  g_autoptr (GSubprocessLauncher) launcher = g_subprocess_launcher_new (G_SUBPROCESS_FLAGS_NONE);

  g_subprocess_launcher_set_child_setup (launcher, end_with_parent, NULL, NULL);
  program = g_subprocess_launcher_spawn (launcher, NULL, g_getenv ("FX_APP"), path, NULL);
  g_assert_nonnull (program);
}

static gboolean
has_ended (void)
{
  g_autofree char *identifier = g_strdup (g_subprocess_get_identifier (program));

  return identifier == NULL;
}

static void
wait_for_end (gboolean is_clean)
{
  FX_TEST_WAIT (has_ended ());
  g_assert_cmpint (g_subprocess_get_successful (program), ==, is_clean);
  g_clear_object (&program);
  FX_TEST_WAIT (!is_enabled (APPLICATION_PATH, "quit"));
}

static gboolean
shell_says_yes (const char *condition)
{
  g_autofree char *answer = fx_test_shell ("if %s; then echo yes; fi", condition);

  g_usleep (G_USEC_PER_SEC / 20);
  return *answer != '\0';
}

/* A dialog is told from the window by its width. */
static void
answer_dialog (const char *key)
{
  FX_TEST_WAIT (shell_says_yes ("xdotool getactivewindow getwindowgeometry --shell | grep -x 'WIDTH=[2-7]..'"));
  g_free (fx_test_shell ("xdotool key %s", key));
}

static char *
save_capture (guint cylinders)
{
  g_autoptr (FxDisk) disk = fx_test_disk (cylinders, 1);

  for (guint i = 0; i < cylinders; i++)
    fx_disk_set_track (disk, fx_cyl_head (i, 0), fx_test_capture (fx_disk_get_slot (disk, i)->track, 2, 0.05, i));
  return fx_test_save (disk, "scp", "a.scp");
}

static void
test_kill (void)
{
  g_autofree char *path = save_capture (3);
  g_autofree guint8 *data = fx_test_bytes (fx_test_seed (fx_cyl_head (1, 0), 2), 512);
  g_autoptr (FxImage) image = NULL;
  const FxSector *sector;

  fx_test_expect_shell ("cp a.scp original", "");
  launch (path);
  FX_TEST_WAIT (is_enabled (WINDOW_PATH, "save"));
  activate (WINDOW_PATH, "go-to", "'1.0.2'");
  activate (WINDOW_PATH, "set-id", "(uint32 2, uint32 0x42)");
  FX_TEST_WAIT (shell_says_yes ("test -e \"$XDG_STATE_HOME\"/fluxlens/drafts/*/index"));
  g_subprocess_force_exit (program);
  wait_for_end (FALSE);
  fx_test_expect_shell ("cmp a.scp original", "");

  launch (NULL);
  answer_dialog ("Return");
  FX_TEST_WAIT (is_enabled (WINDOW_PATH, "undo"));
  activate (WINDOW_PATH, "save", "");
  FX_TEST_WAIT (shell_says_yes ("test -z \"$(ls \"$XDG_STATE_HOME\"/fluxlens/drafts)\""));
  activate (APPLICATION_PATH, "quit", "");
  wait_for_end (TRUE);

  image = fx_test_open (path);
  sector = fx_test_sector (image->disk, 1, 0, 0x42);
  g_assert_cmpmem (sector->values.data, 512, data, 512);
  g_assert_cmpuint (fx_disk_get_slot (image->disk, 1)->track->revolutions->len, ==, 2);
  fx_test_expect_shell ("cmp a.scp.bak original", "");
}

static void
test_quit_while_working (void)
{
  g_autofree char *path = save_capture (20);
  g_autofree char *copy = fx_test_path ("b.hfe");
  g_autofree char *parameter = g_strdup_printf ("('%s', '')", copy);
  g_autoptr (FxImage) image = NULL;

  launch (path);
  activate (WINDOW_PATH, "panel", "'findings'");
  activate (APPLICATION_PATH, "quit", "");
  wait_for_end (TRUE);

  launch (path);
  activate (WINDOW_PATH, "save-to", parameter);
  activate (APPLICATION_PATH, "quit", "");
  wait_for_end (TRUE);
  image = fx_test_open (copy);
  g_assert_nonnull (fx_test_sector (image->disk, 19, 0, 9));
}

int
main (int argc, char **argv)
{
  fx_test_init (&argc, &argv);
  g_assert_nonnull (g_getenv ("FX_HAS_DISPLAY"));
  bus = g_bus_get_sync (G_BUS_TYPE_SESSION, NULL, NULL);
  g_test_add_func ("/window-crash/kill", test_kill);
  g_test_add_func ("/window-crash/quit-while-working", test_quit_while_working);
  return g_test_run ();
}
