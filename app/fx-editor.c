#include "app/fx-editor.h"

#include "app/fx-application.h"
#include "app/fx-fonts.h"
#include "app/fx-window-state.h"
#include "app/fx-work-bar.h"
#include "model/fx-summary.h"
#include "widgets/fx-legend.h"
#include "widgets/fx-map-view.h"
#include "widgets/fx-value-entry.h"

struct _FxEditor
{
  FxPanel parent_instance;

  GtkWidget *banner;
  GtkLabel *banner_label;
  GtkWidget *sidebar;
  GtkStack *sidebar_stack;
  FxPanel *overview;
  FxPanel *track_panel;
  FxPanel *files_panel;
  FxPanel *findings_panel;
  GtkStack *disk_stack;
  FxSurfaceView *surface;
  FxView *map;
  FxExplainPanel *explain_panel;
  FxLegend *legend;
  GtkWidget *surface_tools;
  GtkMenuButton *colour_button;
  GtkLabel *track_title;
  GtkDropDown *revolution;
  GtkStringList *revolutions;
  FxTrackView *track;
  GtkScrollbar *track_scrollbar;
  GtkWidget *bytes_pane;
  FxPanel *inspector;
  FxFindBar *find_bar;
  GtkStack *bytes_stack;
  FxHexView *hex;
  FxView *revolutions_view;
  FxColumnsView *reads_view;
  GtkWidget *reads_button;
  GtkStack *bottom_stack;
  FxDrivePanel *drive_panel;
  GtkWidget *file_button;
  GtkWidget *words_button;
  GtkWidget *compare_button;
  FxPanel *compare_panel;
  GtkLabel *note;
  GtkLabel *status;
  FxWorkBar *work;
  GtkPaned *sidebar_paned;
  GtkPaned *bytes_paned;
  GtkPaned *track_paned;

  GActionGroup *window; /* Not a reference: it outlives its tabs. */
  FxHexStyle hex_style;
  FxScope scope;
};

G_DEFINE_FINAL_TYPE (FxEditor, fx_editor, FX_TYPE_PANEL)

static FxDocument *
get_document (FxEditor *self)
{
  return fx_panel_get_document (FX_PANEL (self));
}
FxHexView *
fx_editor_get_hex_view (FxEditor *self)
{
  return self->hex;
}
FxSurfaceView *
fx_editor_get_surface_view (FxEditor *self)
{
  return self->surface;
}
FxTrackView *
fx_editor_get_track_view (FxEditor *self)
{
  return self->track;
}
FxDrivePanel *
fx_editor_get_drive_panel (FxEditor *self)
{
  return self->drive_panel;
}

FxExplainPanel *
fx_editor_get_explain_panel (FxEditor *self)
{
  return self->explain_panel;
}

FxFindBar *
fx_editor_get_find_bar (FxEditor *self)
{
  return self->find_bar;
}

void
fx_editor_add_card (FxEditor *self, GtkWidget *card)
{
  gtk_box_append (GTK_BOX (self->bytes_pane), card);
}

gboolean
fx_editor_is_working (FxEditor *self)
{
  return get_document (self) != NULL && fx_work_bar_is_busy (self->work);
}

static gboolean
is_on (FxEditor *self, const char *action)
{
  g_autoptr (GVariant) state = g_action_group_get_action_state (self->window, action);

  return g_variant_get_boolean (state);
}

/* The action keeps its state alive. */
static const char *
get_choice (FxEditor *self, const char *action)
{
  g_autoptr (GVariant) state = g_action_group_get_action_state (self->window, action);

  return g_variant_get_string (state, NULL);
}

static void
arrange_bytes (FxEditor *self)
{
  const FxSector *sector = fx_document_get_sector (get_document (self));
  guint word_bits = sector != NULL ? sector->scheme->word_bits : 0;
  const char *units = get_choice (self, "units");
  const char *scope_name = get_choice (self, "scope");
  FxHexStyle style = { 8, is_on (self, "octal") ? 8 : 16,
                       fx_charset_from_id (get_choice (self, "charset")) % FX_N_CHARSETS };
  FxScope scope = g_str_equal (scope_name, "track") ? FX_SCOPE_TRACK : FX_SCOPE_SECTOR;

  gtk_widget_set_visible (self->compare_button, fx_document_get_compared_name (get_document (self)) != NULL);
  if (g_str_equal (scope_name, "compare") && !gtk_widget_get_visible (self->compare_button))
    scope_name = "sector";
  if (g_str_equal (scope_name, "file"))
    scope = FX_SCOPE_FILE;
  if (g_str_equal (units, "12") || g_str_equal (units, "16"))
    style.bits = units[1] == '2' ? 12 : 16;
  else if (word_bits > 0 && is_on (self, "words"))
    style.bits = word_bits;
  gtk_widget_set_visible (self->words_button, word_bits > 0);
  if (memcmp (&style, &self->hex_style, sizeof style) != 0)
    {
      fx_hex_view_set_style (self->hex, self->hex_style = style);
      fx_find_bar_set_charset (self->find_bar, style.charset);
    }
  if (scope != self->scope)
    fx_hex_view_set_scope (self->hex, self->scope = scope);
  if (g_str_equal (scope_name, "reads") && !gtk_widget_get_visible (self->reads_button))
    scope_name = "sector";
  gtk_stack_set_visible_child_name (
      self->bytes_stack, gtk_stack_get_child_by_name (self->bytes_stack, scope_name) != NULL ? scope_name : "hex");
}

static void
show_pane (FxEditor *self, GtkWidget *pane, gboolean is_shown)
{
  if (!is_shown && fx_widget_release_focus (pane))
    gtk_widget_child_focus (GTK_WIDGET (self->disk_stack), GTK_DIR_TAB_FORWARD);
  gtk_widget_set_visible (pane, is_shown);
}

static void
arrange (FxEditor *self)
{
  gboolean shows_map = g_str_equal (get_choice (self, "view"), "map");
  gboolean explains = g_str_equal (get_choice (self, "view"), "explain");
  FxColouring colouring = fx_colouring_from_id (get_choice (self, "colour")) % FX_N_COLOURINGS;
  GtkWidget *panel = gtk_stack_get_child_by_name (self->sidebar_stack, get_choice (self, "panel"));

  show_pane (self, self->sidebar, is_on (self, "show-sidebar"));
  show_pane (self, self->bytes_pane, is_on (self, "show-bytes"));
  if (panel != NULL)
    gtk_stack_set_visible_child (self->sidebar_stack, panel);
  gtk_stack_set_visible_child_name (self->disk_stack, shows_map || explains ? get_choice (self, "view") : "surface");
  gtk_widget_set_visible (self->surface_tools, !shows_map && !explains);
  gtk_widget_set_visible (GTK_WIDGET (self->legend), !explains);
  gtk_menu_button_set_label (self->colour_button, fx_colouring_get_name (colouring));
  gtk_stack_set_visible_child_name (self->bottom_stack, is_on (self, "show-drive") ? "drive" : "track");
  if (get_document (self) == NULL)
    return;
  fx_surface_view_set_colouring (self->surface, colouring);
  fx_legend_set_colouring (self->legend, shows_map ? FX_COLOUR_STRUCTURE : colouring);
  fx_drive_panel_configure (self->drive_panel, get_choice (self, "controller"), get_choice (self, "repeats"));
  fx_track_view_set_overlaid (self->track, is_on (self, "overlay"));
  arrange_bytes (self);
}

static void
show_status (FxEditor *self, const char *hovered)
{
  g_autofree char *selected =
      get_document (self) != NULL && hovered == NULL
          ? fx_document_describe (get_document (self), fx_document_get_selection (get_document (self)))
          : NULL;

  gtk_label_set_text (self->status, hovered != NULL ? hovered : selected);
  gtk_widget_set_opacity (GTK_WIDGET (self->status), hovered != NULL ? 0.6 : 1);
}

static void
show_progress (FxEditor *self)
{
  FxSummary summary = fx_disk_summarise (fx_document_get_disk (get_document (self)));
  g_autofree char *text =
      g_strdup_printf (_ ("Reading track %u of %u…"), summary.tracks + 1, summary.tracks + summary.pending);

  if (fx_editor_is_working (self))
    return;
  if (summary.pending > 0)
    fx_work_bar_show (self->work, text, (double) summary.tracks / (summary.tracks + summary.pending));
  else
    fx_work_bar_stop (self->work);
}

void
fx_editor_set_work (FxEditor *self, const char *description, GCancellable *cancellable)
{
  if (get_document (self) == NULL)
    return;
  if (cancellable != NULL)
    fx_work_bar_start (self->work, description, cancellable);
  else
    fx_work_bar_stop (self->work);
}

void
fx_editor_focus (FxEditor *self, FxEditorPart part)
{
  GtkStack *stacks[] = { self->disk_stack, self->bottom_stack, self->bytes_stack, self->sidebar_stack };
  GtkWidget *page = gtk_stack_get_visible_child (stacks[part]);

  if (part == FX_EDITOR_TRACK)
    gtk_widget_grab_focus (GTK_WIDGET (self->track));
  else if (!(gtk_widget_get_state_flags (page) & GTK_STATE_FLAG_FOCUS_WITHIN) &&
           !gtk_widget_child_focus (page, GTK_DIR_TAB_FORWARD))
    gtk_widget_child_focus (gtk_widget_get_parent (GTK_WIDGET (stacks[part])), GTK_DIR_TAB_FORWARD);
  gtk_window_set_focus_visible (GTK_WINDOW (gtk_widget_get_root (page)), TRUE);
}

static void
show_revolutions (FxEditor *self, const FxLayout *layout, guint selected)
{
  guint listed = g_list_model_get_n_items (G_LIST_MODEL (self->revolutions));

  if (listed > layout->n_readings)
    gtk_string_list_splice (self->revolutions, layout->n_readings, listed - layout->n_readings, NULL);
  for (; listed < layout->n_readings; listed++)
    gtk_string_list_take (self->revolutions, g_strdup_printf (_ ("Revolution %u"), listed + 1));
  gtk_drop_down_set_selected (self->revolution, selected);
  gtk_widget_set_visible (gtk_widget_get_parent (GTK_WIDGET (self->revolution)), layout->n_readings > 1);
}

static void
revolution_cb (FxEditor *self)
{
  fx_panel_activate (FX_PANEL (self), "win.revolution", "u", gtk_drop_down_get_selected (self->revolution));
}

static void
dragged_cb (FxEditor *self, guint from, guint to)
{
  fx_panel_activate (FX_PANEL (self), "win.move-transition", "(uu)", from, to);
}

static void
fx_editor_update (FxPanel *panel, FxViewChange change)
{
  FxEditor *self = FX_EDITOR (panel);
  const FxSelection *selection = fx_document_get_selection (get_document (self));
  g_autofree char *title = fx_document_get_disk (get_document (self))->media.spiral
                               ? g_strdup_printf (_ ("Side %u"), selection->place.head)
                               : g_strdup_printf (_ ("Track %s"), fx_place_label (selection->place).text);

  gtk_label_set_text (self->track_title, title);
  gtk_widget_set_visible (self->file_button, fx_document_get_entry (get_document (self)) != NULL);
  if (fx_document_get_entry (get_document (self)) == NULL && self->scope == FX_SCOPE_FILE &&
      !fx_document_is_decoding (get_document (self)))
    g_action_group_change_action_state (self->window, "scope", g_variant_new_string ("sector"));
  show_revolutions (self, fx_track_get_layout (fx_document_get_track (get_document (self))), selection->revolution);
  arrange_bytes (self);
  show_status (self, NULL);
  if (change & (FX_VIEW_DISK | FX_VIEW_DECODED))
    show_progress (self);
}

/* Under the bytes: what the one at the cursor is, or how many are selected. */
static void
hex_moved_cb (FxEditor *self)
{
  const FxByteMap *map = fx_hex_view_get_map (self->hex);
  FxRange range = fx_hex_view_get_range (self->hex);
  const FxNote *note =
      fx_range_contains (map->data, range.start) ? fx_notes_find (map->notes, range.start - map->data.start) : NULL;
  g_autofree char *text = NULL;

  if (fx_range_length (range) > 2)
    text = g_strdup_printf (
        g_dngettext (GETTEXT_PACKAGE, "%'u byte selected", "%'u bytes selected", fx_range_length (range)),
        fx_range_length (range));
  else if (note != NULL)
    text = g_markup_printf_escaped ("<b>%s</b>  %s", note->name, note->explanation);
  else if (range.end > 0)
    text = g_markup_printf_escaped (
        "<b>%s</b>  %s", _ (fx_byte_map_get_span (map, range.start)->field->name),
        map->flags->data[range.start] & FX_BYTE_WEAK ? _ ("Weak: it reads differently each time") : "");
  gtk_label_set_markup (self->note, text != NULL ? text : "");
  fx_widget_show_tooltip (GTK_WIDGET (self->note), note != NULL ? note->explanation : NULL);
}

static void
show_warnings (FxEditor *self, const GPtrArray *warnings)
{
  g_autofree char *text = NULL;

  if (warnings->len == 0)
    return;
  text = warnings->len == 1 ? g_strdup (g_ptr_array_index (warnings, 0))
                            : g_strdup_printf (g_dngettext (GETTEXT_PACKAGE, "%s (and %u more warning)",
                                                            "%s (and %u more warnings)", warnings->len - 1),
                                               (const char *) g_ptr_array_index (warnings, 0), warnings->len - 1);
  gtk_label_set_text (self->banner_label, text);
  gtk_widget_show (self->banner);
}

static void
drive_read_cb (FxEditor *self)
{
  gtk_widget_show (self->reads_button);
  g_action_group_change_action_state (self->window, "scope", g_variant_new_string ("reads"));
  arrange_bytes (self);
}

static void
dismiss_cb (FxEditor *self)
{
  gtk_widget_hide (self->banner);
}

static void
attach (FxEditor *self, FxDocument *document)
{
  const struct
  {
    gpointer view;
    const char *menu;
  } views[] = {
    { self->surface, "disk-context-menu" },
    { self->map, "disk-context-menu" },
    { self->track, "cells-menu" },
    { self->hex, "bytes-context-menu" },
    { self->legend },
    { self->revolutions_view },
    { self->reads_view },
  };
  const gpointer panels[] = { self,
                              self->drive_panel,
                              self->explain_panel,
                              self->overview,
                              self->track_panel,
                              self->files_panel,
                              self->findings_panel,
                              self->inspector,
                              self->compare_panel,
                              self->find_bar };

  for (guint i = 0; i < G_N_ELEMENTS (views); i++)
    {
      fx_view_set_document (views[i].view, document);
      if (views[i].menu != NULL)
        fx_view_set_menu (views[i].view, fx_application_get_menu (views[i].menu));
      g_signal_connect_object (views[i].view, "hovered", G_CALLBACK (show_status), self, G_CONNECT_SWAPPED);
    }
  for (guint i = 0; i < G_N_ELEMENTS (panels); i++)
    fx_panel_set_document (panels[i], document);
}

/* It may be laid out before it has a document, and a pane that should be hidden would then widen the window. */
FxEditor *
fx_editor_new (GActionGroup *window)
{
  FxEditor *self = g_object_new (FX_TYPE_EDITOR, NULL);

  self->window = window;
  g_signal_connect_object (window, "action-state-changed", G_CALLBACK (arrange), self,
                           G_CONNECT_SWAPPED | G_CONNECT_AFTER);
  arrange (self);
  return self;
}

void
fx_editor_start (FxEditor *self, FxDocument *document)
{
  attach (self, document);
  fx_drive_panel_set_views (self->drive_panel, self->surface, self->reads_view);
  gtk_scrollbar_set_adjustment (self->track_scrollbar, fx_track_view_get_adjustment (self->track));
  show_warnings (self, fx_document_get_image (document)->warnings);
  arrange (self);
}

#define BIND(name) gtk_widget_class_bind_template_child (widget_class, FxEditor, name)

static void
bind_children (GtkWidgetClass *widget_class)
{
  BIND (banner);
  BIND (banner_label);
  BIND (sidebar);
  BIND (sidebar_stack);
  BIND (overview);
  BIND (track_panel);
  BIND (files_panel);
  BIND (findings_panel);
  BIND (disk_stack);
  BIND (surface);
  BIND (map);
  BIND (explain_panel);
  BIND (legend);
  BIND (surface_tools);
  BIND (colour_button);
  BIND (track_title);
  BIND (revolution);
  BIND (revolutions);
  BIND (track);
  BIND (track_scrollbar);
  BIND (bytes_pane);
  BIND (inspector);
  BIND (find_bar);
  BIND (bytes_stack);
  BIND (hex);
  BIND (revolutions_view);
  BIND (reads_view);
  BIND (reads_button);
  BIND (bottom_stack);
  BIND (drive_panel);
  BIND (file_button);
  BIND (words_button);
  BIND (compare_button);
  BIND (compare_panel);
  BIND (note);
  BIND (status);
  BIND (work);
  BIND (sidebar_paned);
  BIND (bytes_paned);
  BIND (track_paned);
}

static void
fx_editor_class_init (FxEditorClass *klass)
{
  const GType parts[] = { FX_TYPE_OVERVIEW,       FX_TYPE_COMPARE_PANEL, FX_TYPE_TRACK_PANEL, FX_TYPE_FILES_PANEL,
                          FX_TYPE_FINDINGS_PANEL, FX_TYPE_INSPECTOR,     FX_TYPE_FIND_BAR,    FX_TYPE_SURFACE_VIEW,
                          FX_TYPE_MAP_VIEW,       FX_TYPE_LEGEND,        FX_TYPE_TRACK_VIEW,  FX_TYPE_HEX_VIEW,
                          FX_TYPE_COLUMNS_VIEW,   FX_TYPE_WORK_BAR,      FX_TYPE_DRIVE_PANEL, FX_TYPE_EXPLAIN_PANEL };
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  for (guint i = 0; i < G_N_ELEMENTS (parts); i++)
    g_type_ensure (parts[i]);
  FX_PANEL_CLASS (klass)->update = fx_editor_update;
  gtk_widget_class_set_template_from_resource (widget_class, FX_RESOURCE_PATH "/ui/fx-editor.ui");
  bind_children (widget_class);
  gtk_widget_class_bind_template_callback (widget_class, dismiss_cb);
  gtk_widget_class_bind_template_callback (widget_class, dragged_cb);
  gtk_widget_class_bind_template_callback (widget_class, drive_read_cb);
  gtk_widget_class_bind_template_callback (widget_class, hex_moved_cb);
  gtk_widget_class_bind_template_callback (widget_class, revolution_cb);
}

/* There is time for this while a large file is being read. */
static gboolean
prepare_cb (gpointer self)
{
  if (get_document (self) == NULL && gtk_widget_get_mapped (self))
    fx_fonts_preload (self);
  return G_SOURCE_REMOVE;
}

static void
fx_editor_init (FxEditor *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
  fx_menus_attach (GTK_WIDGET (self));
  fx_window_state_follow_paned (self->sidebar_paned, "sidebar");
  fx_window_state_follow_paned (self->bytes_paned, "bytes");
  fx_window_state_follow_paned (self->track_paned, "track");
  g_idle_add_full (G_PRIORITY_LOW, prepare_cb, g_object_ref (self), g_object_unref);
}
