#include "app/fx-window-state.h"

#include "app/fx-settings.h"

#define USEFUL_WIDTH 1560
#define USEFUL_HEIGHT 940
/* From this width there is room for the sidebar beside two discs and the bytes. */
#define ROOMY_WIDTH 1180

/* The states that suit any disk. Those that belong to one disk, such as the scope and the units, start afresh. */
static const struct
{
  const char *action;
  const char *except[3];
} remembered[] = {
  { "show-sidebar" }, { "show-bytes" }, { "panel" },   { "view" },       { "colour", { "difference", "source" } },
  { "overlay" },      { "charset" },    { "repeats" }, { "controller" },
};

static gboolean
is_fit_to_keep (guint row, GVariant *state)
{
  return !g_variant_is_of_type (state, G_VARIANT_TYPE_STRING) ||
         !g_strv_contains (remembered[row].except, g_variant_get_string (state, NULL));
}

static GdkRectangle
measure_screen (GtkWindow *window)
{
  GdkDisplay *display = gtk_widget_get_display (GTK_WIDGET (window));
  GdkSurface *surface = gtk_native_get_surface (GTK_NATIVE (window));
  GdkMonitor *own = surface != NULL ? gdk_display_get_monitor_at_surface (display, surface) : NULL;
  g_autoptr (GdkMonitor) first = g_list_model_get_item (gdk_display_get_monitors (display), 0);
  GdkRectangle screen = { .width = 1280, .height = 720 };

  if (own != NULL || first != NULL)
    gdk_monitor_get_geometry (own != NULL ? own : first, &screen);
  return screen;
}

/* On a narrow screen the two side panels take turns, since both would push the window off it. */
static void
panel_toggled_cb (GtkWindow *window, const char *action, GVariant *state, const char *other)
{
  if (g_variant_get_boolean (state) && measure_screen (window).width < ROOMY_WIDTH)
    g_action_group_change_action_state (G_ACTION_GROUP (window), other, g_variant_new_boolean (FALSE));
}

static void
restore_size (GtkWindow *window)
{
  GdkRectangle screen = measure_screen (window);
  int width, height;

  g_settings_get (fx_settings_get (), "window-size", "(ii)", &width, &height);
  width = MIN (screen.width, width > 0 ? width : USEFUL_WIDTH);
  gtk_window_set_default_size (window, width, MIN (screen.height, height > 0 ? height : USEFUL_HEIGHT));
  if (g_settings_get_boolean (fx_settings_get (), "window-maximized"))
    gtk_window_maximize (window);
  g_action_group_change_action_state (G_ACTION_GROUP (window), "show-sidebar",
                                      g_variant_new_boolean (width >= ROOMY_WIDTH));
}

void
fx_window_state_restore (GtkApplicationWindow *window)
{
  g_autoptr (GVariant) states = g_settings_get_value (fx_settings_get (), "arrangement");
  GActionGroup *actions = G_ACTION_GROUP (window);

  restore_size (GTK_WINDOW (window));
  g_signal_connect (window, "action-state-changed::show-sidebar", G_CALLBACK (panel_toggled_cb),
                    (gpointer) "show-bytes");
  g_signal_connect (window, "action-state-changed::show-bytes", G_CALLBACK (panel_toggled_cb),
                    (gpointer) "show-sidebar");
  for (guint i = 0; i < G_N_ELEMENTS (remembered); i++)
    {
      const char *action = remembered[i].action;
      g_autoptr (GVariant) state =
          g_variant_lookup_value (states, action, g_action_group_get_action_state_type (actions, action));

      if (state != NULL)
        g_action_group_change_action_state (actions, action, state);
    }
}

void
fx_window_state_save (GtkApplicationWindow *window)
{
  g_auto (GVariantDict) states = G_VARIANT_DICT_INIT (NULL);
  int width, height;

  /* This is the size that a maximised window goes back to. */
  gtk_window_get_default_size (GTK_WINDOW (window), &width, &height);
  g_settings_set (fx_settings_get (), "window-size", "(ii)", width, height);
  g_settings_set_boolean (fx_settings_get (), "window-maximized", gtk_window_is_maximized (GTK_WINDOW (window)));
  for (guint i = 0; i < G_N_ELEMENTS (remembered); i++)
    {
      g_autoptr (GVariant) state = g_action_group_get_action_state (G_ACTION_GROUP (window), remembered[i].action);

      if (is_fit_to_keep (i, state))
        g_variant_dict_insert_value (&states, remembered[i].action, state);
    }
  g_settings_set_value (fx_settings_get (), "arrangement", g_variant_dict_end (&states));
}

static void
restore_divider_cb (GtkPaned *paned, const char *name)
{
  g_autoptr (GVariant) panes = g_settings_get_value (fx_settings_get (), "panes");
  double position;

  if (g_variant_lookup (panes, name, "d", &position) && position > 0 && position < G_MAXINT16)
    gtk_paned_set_position (paned, (int) position);
}

static void
save_divider_cb (GtkPaned *paned, const char *name)
{
  g_autoptr (GVariant) panes = g_settings_get_value (fx_settings_get (), "panes");
  g_auto (GVariantBuilder) builder = G_VARIANT_BUILDER_INIT (G_VARIANT_TYPE ("a{sd}"));
  gboolean is_moved;
  const char *other;
  GVariantIter iter;
  double position;

  g_object_get (paned, "position-set", &is_moved, NULL);
  if (!is_moved)
    return;
  g_variant_iter_init (&iter, panes);
  while (g_variant_iter_next (&iter, "{&sd}", &other, &position))
    if (!g_str_equal (other, name))
      g_variant_builder_add (&builder, "{sd}", other, position);
  g_variant_builder_add (&builder, "{sd}", name, (double) gtk_paned_get_position (paned));
  g_settings_set_value (fx_settings_get (), "panes", g_variant_builder_end (&builder));
}

/* One tab is hidden before the next is shown, so they pass the position on. */
void
fx_window_state_follow_paned (GtkPaned *paned, const char *name)
{
  g_signal_connect (paned, "map", G_CALLBACK (restore_divider_cb), (gpointer) name);
  g_signal_connect (paned, "unmap", G_CALLBACK (save_divider_cb), (gpointer) name);
}
