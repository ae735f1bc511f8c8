/* The interfaces are those of at-spi2-core's xml/Accessible.xml. */
#include "tests/support/fx-test-atspi.h"

#define ACCESSIBLE "org.a11y.atspi.Accessible"
#define STATE_FOCUSABLE (1U << 11)

static GDBusConnection *bus;
static char *focused_path;

static void
keep_result_cb (GObject *source, GAsyncResult *result, gpointer kept)
{
  *(GAsyncResult **) kept = g_object_ref (result);
}

/* This very process answers, so the main loop has to run meanwhile. */
static GVariant *
call (GDBusConnection *connection, const char *name, const char *path, const char *interface, const char *method,
      GVariant *arguments)
{
  g_autoptr (GAsyncResult) result = NULL;
  g_autoptr (GError) error = NULL;
  g_autoptr (GVariant) reply = NULL;

  g_dbus_connection_call (connection, name, path, interface, method, arguments, NULL, G_DBUS_CALL_FLAGS_NONE, G_MAXINT,
                          NULL, keep_result_cb, &result);
  while (result == NULL)
    g_main_context_iteration (NULL, TRUE);
  reply = g_dbus_connection_call_finish (connection, result, &error);
  g_assert_no_error (error);
  return g_variant_get_child_value (reply, 0);
}

static void
focus_changed_cb (GDBusConnection *connection, const char *sender, const char *path, const char *interface,
                  const char *signal, GVariant *arguments, gpointer data)
{
  int is_focused;

  g_variant_get_child (arguments, 1, "i", &is_focused);
  if (!is_focused)
    return;
  g_free (focused_path);
  focused_path = g_strdup (path);
}

void
fx_test_atspi_init (int *argc, char ***argv)
{
  g_autoptr (GDBusConnection) session = NULL;
  g_autoptr (GVariant) address = NULL;
  g_autoptr (GError) error = NULL;

  g_unsetenv ("GTK_A11Y");
  fx_test_window_init (argc, argv);
  session = g_bus_get_sync (G_BUS_TYPE_SESSION, NULL, NULL);
  address = call (session, "org.a11y.Bus", "/org/a11y/bus", "org.a11y.Bus", "GetAddress", NULL);
  bus = g_dbus_connection_new_for_address_sync (g_variant_get_string (address, NULL),
                                                G_DBUS_CONNECTION_FLAGS_AUTHENTICATION_CLIENT |
                                                    G_DBUS_CONNECTION_FLAGS_MESSAGE_BUS_CONNECTION,
                                                NULL, NULL, &error);
  g_assert_no_error (error);
  g_dbus_connection_signal_subscribe (bus, NULL, "org.a11y.atspi.Event.Object", "StateChanged", NULL, "focused",
                                      G_DBUS_SIGNAL_FLAGS_NONE, focus_changed_cb, NULL, NULL);
}

static char *
dup_property (const char *name, const char *path, const char *property)
{
  g_autoptr (GVariant) boxed =
      call (bus, name, path, "org.freedesktop.DBus.Properties", "Get", g_variant_new ("(ss)", ACCESSIBLE, property));
  g_autoptr (GVariant) value = g_variant_get_variant (boxed);

  return g_variant_dup_string (value, NULL);
}

static FxAccessible *
read_accessible (const char *name, const char *path)
{
  g_autoptr (GVariant) role = call (bus, name, path, ACCESSIBLE, "GetRoleName", NULL);
  g_autoptr (GVariant) states = call (bus, name, path, ACCESSIBLE, "GetState", NULL);
  FxAccessible *self = g_new (FxAccessible, 1);
  guint32 low;

  g_variant_get_child (states, 0, "u", &low);
  *self = (FxAccessible){ g_variant_dup_string (role, NULL), dup_property (name, path, "Name"),
                          dup_property (name, path, "Description"), (low & STATE_FOCUSABLE) != 0 };
  return self;
}

void
fx_accessible_free (FxAccessible *self)
{
  g_free (self->role);
  g_free (self->name);
  g_free (self->description);
  g_free (self);
}

static void
push_children (GQueue *pending, const char *name, const char *path)
{
  g_autoptr (GVariant) children = call (bus, name, path, ACCESSIBLE, "GetChildren", NULL);

  for (gsize i = g_variant_n_children (children); i > 0; i--)
    g_queue_push_head (pending, g_variant_get_child_value (children, i - 1));
}

/* Its bus name and path. */
static GVariant *
find_program (void)
{
  GQueue programs = G_QUEUE_INIT;

  for (gint64 start = g_get_monotonic_time (); programs.length == 0; fx_test_spin (start, "the program registers"))
    push_children (&programs, "org.a11y.atspi.Registry", "/org/a11y/atspi/accessible/root");
  return g_queue_pop_head (&programs);
}

GPtrArray *
fx_test_atspi_list (void)
{
  GPtrArray *all = g_ptr_array_new_with_free_func ((GDestroyNotify) fx_accessible_free);
  GQueue pending = G_QUEUE_INIT;

  g_queue_push_head (&pending, find_program ());
  while (pending.length > 0)
    {
      g_autoptr (GVariant) reference = g_queue_pop_head (&pending);
      const char *name, *path;

      g_variant_get (reference, "(&s&o)", &name, &path);
      g_ptr_array_add (all, read_accessible (name, path));
      push_children (&pending, name, path);
    }
  return all;
}

FxAccessible *
fx_test_atspi_read_focused (void)
{
  g_autoptr (GVariant) program = find_program ();
  const char *name, *path;

  /* The answer comes after whatever the program has announced. */
  g_variant_get (program, "(&s&o)", &name, &path);
  g_free (dup_property (name, path, "Name"));
  g_assert_nonnull (focused_path);
  return read_accessible (name, focused_path);
}
