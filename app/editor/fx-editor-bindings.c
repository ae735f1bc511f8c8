#include "app/editor/fx-editor-bindings.h"

#include "app/editor/fx-editor-private.h"
#include "model/document/fx-document-compare.h"
#include "model/document/fx-document-selection.h"

static gboolean
to_page_name (GBinding *binding, const GValue *page, GValue *name, gpointer data)
{
  g_value_set_static_string (name, fx_value_get_nick (page));
  return TRUE;
}

static gboolean
to_bottom_page_name (GBinding *binding, const GValue *shows_drive, GValue *name, gpointer data)
{
  g_value_set_static_string (name, g_value_get_boolean (shows_drive) ? "drive" : "track");
  return TRUE;
}

static gboolean
to_shows_surface (GBinding *binding, const GValue *page, GValue *is_shown, gpointer data)
{
  g_value_set_boolean (is_shown, g_value_get_enum (page) == FX_DISK_PAGE_SURFACE);
  return TRUE;
}

static gboolean
to_shows_legend (GBinding *binding, const GValue *page, GValue *is_shown, gpointer data)
{
  g_value_set_boolean (is_shown, g_value_get_enum (page) != FX_DISK_PAGE_EXPLAIN);
  return TRUE;
}

static gboolean
to_colouring_name (GBinding *binding, const GValue *colouring, GValue *name, gpointer data)
{
  g_value_set_string (name, fx_colouring_get_name (g_value_get_enum (colouring)));
  return TRUE;
}

static gboolean
to_radix (GBinding *binding, const GValue *is_octal, GValue *radix, gpointer data)
{
  g_value_set_uint (radix, g_value_get_boolean (is_octal) ? 8 : 16);
  return TRUE;
}

static gboolean
to_scope (GBinding *binding, const GValue *page, GValue *scope, gpointer data)
{
  if (g_value_get_enum (page) == FX_BYTES_PAGE_TRACK)
    g_value_set_enum (scope, FX_SCOPE_TRACK);
  else
    g_value_set_enum (scope, g_value_get_enum (page) == FX_BYTES_PAGE_FILE ? FX_SCOPE_FILE : FX_SCOPE_SECTOR);
  return TRUE;
}

/* The map is always coloured by structure. */
static void
update_legend_cb (FxEditor *self)
{
  gboolean shows_map = fx_view_state_get_view (self->view_state) == FX_DISK_PAGE_MAP;

  fx_legend_set_colouring (self->legend, shows_map ? FX_COLOUR_STRUCTURE : fx_view_state_get_colour (self->view_state));
}

/* The keyboard must leave a pane before it is hidden. */
static void
show_pane (FxEditor *self, GtkWidget *pane, const char *property)
{
  gboolean is_shown;

  g_object_get (self->view_state, property, &is_shown, NULL);
  if (!is_shown && fx_widget_release_focus (pane))
    gtk_widget_child_focus (GTK_WIDGET (self->disk_stack), GTK_DIR_TAB_FORWARD);
  gtk_widget_set_visible (pane, is_shown);
}

static void
show_sidebar_cb (FxEditor *self)
{
  show_pane (self, self->sidebar, "show-sidebar");
}

static void
show_bytes_cb (FxEditor *self)
{
  show_pane (self, self->bytes_pane, "show-bytes");
}

/* The view state is the window's, so it may ask for a page that this disk does not have. */
static const char *
get_bytes_page_name (FxEditor *self)
{
  FxBytesPage page = fx_view_state_get_scope (self->view_state);

  if (page == FX_BYTES_PAGE_COMPARE && gtk_widget_get_visible (self->compare_button))
    return "compare";
  if (page == FX_BYTES_PAGE_READS && gtk_widget_get_visible (self->reads_button))
    return "reads";
  return page == FX_BYTES_PAGE_REVOLUTIONS ? "revolutions" : "hex";
}

void
fx_editor_update_bytes_pane (FxEditor *self)
{
  FxDocument *document;
  const FxSector *sector;
  guint word_bits;

  g_return_if_fail (FX_IS_EDITOR (self));

  document = fx_panel_get_document (FX_PANEL (self));
  if (document == NULL)
    return;
  sector = fx_document_get_sector (document);
  word_bits = sector != NULL ? sector->scheme->word_bits : 0;
  gtk_widget_set_visible (self->compare_button, fx_document_get_compared_name (document) != NULL);
  gtk_widget_set_visible (self->words_button, word_bits > 0);
  g_object_set (self->hex, "unit-bits", fx_view_state_get_unit_bits (self->view_state, word_bits), NULL);
  gtk_stack_set_visible_child_name (self->bytes_stack, get_bytes_page_name (self));
}

static void
bind (FxEditor *self, const char *property, gpointer target, const char *target_property,
      GBindingTransformFunc transform)
{
  g_object_bind_property_full (self->view_state, property, target, target_property, G_BINDING_SYNC_CREATE, transform,
                               NULL, NULL, NULL);
}

/* Calls @update now, and whenever @signal comes from the view state. */
static void
follow (FxEditor *self, const char *signal, void (*update) (FxEditor *self))
{
  g_signal_connect_object (self->view_state, signal, G_CALLBACK (update), self, G_CONNECT_SWAPPED);
  update (self);
}

void
fx_editor_bind_view_state (FxEditor *self)
{
  g_return_if_fail (FX_IS_EDITOR (self));

  follow (self, "notify::show-sidebar", show_sidebar_cb);
  bind (self, "panel", self->sidebar_stack, "visible-child-name", to_page_name);

  bind (self, "view", self->disk_stack, "visible-child-name", to_page_name);
  bind (self, "view", self->surface_tools, "visible", to_shows_surface);
  bind (self, "view", self->legend, "visible", to_shows_legend);
  bind (self, "colour", self->surface, "colouring", NULL);
  bind (self, "colour", self->colour_button, "label", to_colouring_name);
  follow (self, "notify::view", update_legend_cb);
  follow (self, "notify::colour", update_legend_cb);

  bind (self, "show-drive", self->bottom_stack, "visible-child-name", to_bottom_page_name);
  bind (self, "overlay", self->track, "overlaid", NULL);
  bind (self, "controller", self->drive_panel, "controller", NULL);
  bind (self, "repeats", self->drive_panel, "repeats", NULL);

  follow (self, "notify::show-bytes", show_bytes_cb);
  bind (self, "scope", self->hex, "scope", to_scope);
  bind (self, "octal", self->hex, "radix", to_radix);
  bind (self, "charset", self->hex, "charset", NULL);
  bind (self, "charset", self->find_bar, "charset", NULL);
  follow (self, "notify::scope", fx_editor_update_bytes_pane);
  follow (self, "notify::units", fx_editor_update_bytes_pane);
  follow (self, "notify::words", fx_editor_update_bytes_pane);
}
