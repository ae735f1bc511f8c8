#include "app/fx-application.h"
#include "app/fx-panels.h"
#include "model/fx-charset.h"
#include "model/fx-edit-cells.h"
#include "model/fx-search.h"
#include "model/fx-text.h"

typedef enum
{
  FIND_TEXT,
  FIND_HEX,
  FIND_CELLS
} Mode;

struct _FxFindBar
{
  FxPanel parent_instance;

  GtkWidget *entry;
  GtkDropDown *mode;
  GtkLabel *count;
  FxCharset charset;
  GArray *matches;      /* NULL until they are needed. */
  FxSelection searched; /* Cells are searched for on one track. */
};

G_DEFINE_FINAL_TYPE (FxFindBar, fx_find_bar, FX_TYPE_PANEL)

static GArray *
find_cells (FxDocument *document, const char *text, GError **error)
{
  const FxSelection *selection = fx_document_get_selection (document);
  const FxReading *reading = fx_selection_get_reading (selection, fx_document_get_disk (document));
  g_autoptr (FxCells) pattern = fx_cells_parse (text, error);
  g_autoptr (GArray) cells = pattern != NULL && reading != NULL ? fx_reading_find_cells (reading, pattern) : NULL;
  GArray *matches = pattern != NULL ? g_array_new (FALSE, FALSE, sizeof (FxSelection)) : NULL;

  for (guint i = 0; cells != NULL && i < MIN (cells->len, FX_MAX_MATCHES); i++)
    {
      FxRange range = { g_array_index (cells, guint32, i), g_array_index (cells, guint32, i) + pattern->count };
      FxSelection match =
          fx_selection_for_cells (fx_document_get_disk (document), selection->place, selection->revolution, range);

      g_array_append_val (matches, match);
    }
  if (matches != NULL)
    fx_search_sort (matches);
  return matches;
}

static GArray *
search (FxFindBar *self, const char *text, GError **error)
{
  FxDocument *document = fx_panel_get_document (FX_PANEL (self));
  Mode mode = gtk_drop_down_get_selected (self->mode);
  g_autoptr (GBytes) bytes = NULL;

  self->searched = *fx_document_get_selection (document);
  if (mode == FIND_CELLS)
    return find_cells (document, text, error);
  bytes = mode == FIND_HEX ? fx_text_parse_hex (text, error) : fx_charset_encode (self->charset, text, error);
  return bytes != NULL ? fx_search_bytes (fx_document_get_disk (document), g_bytes_get_data (bytes, NULL),
                                          g_bytes_get_size (bytes), mode == FIND_TEXT)
                       : NULL;
}

static gboolean
ensure_matches (FxFindBar *self)
{
  const char *text = gtk_editable_get_text (GTK_EDITABLE (self->entry));
  g_autoptr (GError) error = NULL;

  if (self->matches == NULL && *text != '\0')
    self->matches = search (self, text, &error);
  if (self->matches == NULL || self->matches->len == 0)
    {
      gtk_label_set_text (self->count, self->matches != NULL ? _ ("Not found") : "");
      if (error != NULL)
        gtk_label_set_text (self->count, error->message);
    }
  gtk_widget_set_tooltip_text (GTK_WIDGET (self->count), error != NULL ? error->message : NULL);
  (*text != '\0' && (self->matches == NULL || self->matches->len == 0)
       ? gtk_widget_add_css_class
       : gtk_widget_remove_css_class) (self->entry, "error");
  return self->matches != NULL && self->matches->len > 0;
}

static void
go_to_match (FxFindBar *self, guint index)
{
  g_autofree char *text = g_strdup_printf (
      self->matches->len < FX_MAX_MATCHES ? _ ("%'u of %'u") : _ ("%'u of over %'u"), index + 1, self->matches->len);

  gtk_label_set_text (self->count, text);
  fx_document_select (fx_panel_get_document (FX_PANEL (self)), g_array_index (self->matches, FxSelection, index));
}

void
fx_find_bar_step (FxFindBar *self, gboolean backwards)
{
  gtk_widget_show (GTK_WIDGET (self));
  if (ensure_matches (self))
    go_to_match (self, fx_search_step (self->matches,
                                       fx_document_get_selection (fx_panel_get_document (FX_PANEL (self))), backwards));
}

/* While the pattern grows, a match at the selection stays. */
static void
changed_cb (FxFindBar *self)
{
  FxSelection from;
  guint index;

  g_clear_pointer (&self->matches, g_array_unref);
  if (fx_panel_get_document (FX_PANEL (self)) == NULL || !ensure_matches (self))
    return;
  from = *fx_document_get_selection (fx_panel_get_document (FX_PANEL (self)));
  index = (fx_search_step (self->matches, &from, TRUE) + 1) % self->matches->len;
  go_to_match (self, index);
}

static void
next_cb (FxFindBar *self)
{
  fx_find_bar_step (self, FALSE);
}

static void
close_cb (FxFindBar *self)
{
  gtk_widget_activate_action (GTK_WIDGET (self), "win.focus-bytes", NULL);
  gtk_widget_hide (GTK_WIDGET (self));
}

void
fx_find_bar_open (FxFindBar *self)
{
  gtk_widget_show (GTK_WIDGET (self));
  gtk_widget_grab_focus (self->entry);
  gtk_editable_select_region (GTK_EDITABLE (self->entry), 0, -1);
}

void
fx_find_bar_set_charset (FxFindBar *self, guint charset)
{
  self->charset = charset;
  g_clear_pointer (&self->matches, g_array_unref);
}

static void
fx_find_bar_update (FxPanel *panel, FxViewChange change)
{
  FxFindBar *self = FX_FIND_BAR (panel);
  const FxSelection *selection = fx_document_get_selection (fx_panel_get_document (panel));
  gboolean has_left_track =
      !fx_place_equal (selection->place, self->searched.place) || selection->revolution != self->searched.revolution;

  if (change & (FX_VIEW_DISK | FX_VIEW_DECODED) ||
      (has_left_track && gtk_drop_down_get_selected (self->mode) == FIND_CELLS))
    g_clear_pointer (&self->matches, g_array_unref);
}

static void
fx_find_bar_finalize (GObject *object)
{
  g_clear_pointer (&FX_FIND_BAR (object)->matches, g_array_unref);
  G_OBJECT_CLASS (fx_find_bar_parent_class)->finalize (object);
}

static void
fx_find_bar_class_init (FxFindBarClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->finalize = fx_find_bar_finalize;
  FX_PANEL_CLASS (klass)->update = fx_find_bar_update;
  gtk_widget_class_set_template_from_resource (widget_class, FX_RESOURCE_PATH "/ui/fx-find-bar.ui");
  gtk_widget_class_bind_template_child (widget_class, FxFindBar, entry);
  gtk_widget_class_bind_template_child (widget_class, FxFindBar, mode);
  gtk_widget_class_bind_template_child (widget_class, FxFindBar, count);
  gtk_widget_class_bind_template_callback (widget_class, changed_cb);
  gtk_widget_class_bind_template_callback (widget_class, next_cb);
  gtk_widget_class_bind_template_callback (widget_class, close_cb);
}

static void
fx_find_bar_init (FxFindBar *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}
