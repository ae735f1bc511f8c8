#include "app/editor/fx-editor-private.h"

#include "app/common/fx-menus.h"
#include "app/common/fx-resources.h"
#include "app/editor/fx-editor-bindings.h"
#include "app/editor/fx-window-state.h"
#include "app/panels/fx-banner.h"
#include "app/panels/fx-compare-panel.h"
#include "app/panels/fx-files-panel.h"
#include "app/panels/fx-findings-panel.h"
#include "app/panels/fx-inspector.h"
#include "app/panels/fx-overview.h"
#include "app/panels/fx-track-panel.h"
#include "app/panels/fx-verdict-card.h"
#include "model/decode/fx-decode.h"
#include "model/document/fx-document-selection.h"
#include "model/query/fx-summary.h"
#include "widgets/fx-map-view.h"

enum
{
  PROP_VIEW_STATE = 1,
  PROP_WORKING,
  N_PROPS
};

static GParamSpec *properties[N_PROPS];
static guint notice_signal;

G_DEFINE_FINAL_TYPE (FxEditor, fx_editor, FX_TYPE_PANEL)

static FxDocument *
get_document (FxEditor *self)
{
  return fx_panel_get_document (FX_PANEL (self));
}

FxHexView *
fx_editor_get_hex_view (FxEditor *self)
{
  g_return_val_if_fail (FX_IS_EDITOR (self), NULL);

  return self->hex;
}

FxSurfaceView *
fx_editor_get_surface_view (FxEditor *self)
{
  g_return_val_if_fail (FX_IS_EDITOR (self), NULL);

  return self->surface;
}

FxTrackView *
fx_editor_get_track_view (FxEditor *self)
{
  g_return_val_if_fail (FX_IS_EDITOR (self), NULL);

  return self->track;
}

FxDrivePanel *
fx_editor_get_drive_panel (FxEditor *self)
{
  g_return_val_if_fail (FX_IS_EDITOR (self), NULL);

  return self->drive_panel;
}

FxExplainPanel *
fx_editor_get_explain_panel (FxEditor *self)
{
  g_return_val_if_fail (FX_IS_EDITOR (self), NULL);

  return self->explain_panel;
}

FxFindBar *
fx_editor_get_find_bar (FxEditor *self)
{
  g_return_val_if_fail (FX_IS_EDITOR (self), NULL);

  return self->find_bar;
}

void
fx_editor_add_card (FxEditor *self, GtkWidget *card)
{
  g_return_if_fail (FX_IS_EDITOR (self));
  g_return_if_fail (GTK_IS_WIDGET (card));

  self->card = card;
  gtk_box_append (GTK_BOX (self->bytes_pane), card);
}

GtkWidget *
fx_editor_get_card (FxEditor *self)
{
  g_return_val_if_fail (FX_IS_EDITOR (self), NULL);

  return self->card;
}

FxViewState *
fx_editor_get_view_state (FxEditor *self)
{
  g_return_val_if_fail (FX_IS_EDITOR (self), NULL);

  return self->view_state;
}

FxSaving *
fx_editor_get_saving (FxEditor *self)
{
  g_return_val_if_fail (FX_IS_EDITOR (self), NULL);

  return self->saving;
}

gboolean
fx_editor_is_working (FxEditor *self)
{
  g_return_val_if_fail (FX_IS_EDITOR (self), FALSE);

  return self->is_working;
}

static void
notice_cb (FxEditor *self, const char *message, const char *action)
{
  g_signal_emit (self, notice_signal, 0, message, action);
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
  g_return_if_fail (FX_IS_EDITOR (self));
  g_return_if_fail (cancellable == NULL || G_IS_CANCELLABLE (cancellable));

  if (get_document (self) == NULL)
    return;
  if (cancellable != NULL)
    fx_work_bar_start (self->work, description, cancellable);
  else
    fx_work_bar_stop (self->work);
  if (self->is_working == (cancellable != NULL))
    return;
  self->is_working = cancellable != NULL;
  g_object_notify_by_pspec (G_OBJECT (self), properties[PROP_WORKING]);
}

static GtkStack *
get_stack (FxEditor *self, FxEditorPart part)
{
  GtkStack *stacks[] = { self->disk_stack, self->bottom_stack, self->bytes_stack, self->sidebar_stack };

  return stacks[part];
}

void
fx_editor_focus (FxEditor *self, FxEditorPart part)
{
  GtkWidget *page;

  g_return_if_fail (FX_IS_EDITOR (self));
  g_return_if_fail (part <= FX_EDITOR_SIDEBAR);

  page = gtk_stack_get_visible_child (get_stack (self, part));
  if (part == FX_EDITOR_TRACK)
    gtk_widget_grab_focus (GTK_WIDGET (self->track));
  else if (!(gtk_widget_get_state_flags (page) & GTK_STATE_FLAG_FOCUS_WITHIN) &&
           !gtk_widget_child_focus (page, GTK_DIR_TAB_FORWARD))
    gtk_widget_child_focus (gtk_widget_get_parent (GTK_WIDGET (get_stack (self, part))), GTK_DIR_TAB_FORWARD);
  gtk_window_set_focus_visible (GTK_WINDOW (gtk_widget_get_root (page)), TRUE);
}

static void
show_revolutions (FxEditor *self, const FxLayout *layout, guint selected)
{
  guint listed = g_list_model_get_n_items (G_LIST_MODEL (self->revolutions));

  if (listed > layout->n_revolutions)
    gtk_string_list_splice (self->revolutions, layout->n_revolutions, listed - layout->n_revolutions, NULL);
  for (; listed < layout->n_revolutions; listed++)
    gtk_string_list_take (self->revolutions, g_strdup_printf (_ ("Revolution %u"), listed + 1));
  gtk_drop_down_set_selected (self->revolution, selected);
  gtk_widget_set_visible (gtk_widget_get_parent (GTK_WIDGET (self->revolution)), layout->n_revolutions > 1);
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
                               : g_strdup_printf (_ ("Track %s"), fx_cyl_head_label (selection->place).text);

  gtk_label_set_text (self->track_title, title);
  gtk_widget_set_visible (self->file_button, fx_document_get_entry (get_document (self)) != NULL);
  if (fx_document_get_entry (get_document (self)) == NULL &&
      fx_view_state_get_scope (self->view_state) == FX_BYTES_PAGE_FILE &&
      !fx_document_is_decoding (get_document (self)))
    g_object_set (self->view_state, "scope", FX_BYTES_PAGE_SECTOR, NULL);
  show_revolutions (self, fx_track_get_layout (fx_document_get_track (get_document (self))), selection->revolution);
  fx_editor_update_bytes_pane (self);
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
drive_read_cb (FxEditor *self)
{
  gtk_widget_show (self->reads_button);
  g_object_set (self->view_state, "scope", FX_BYTES_PAGE_READS, NULL);
  fx_editor_update_bytes_pane (self);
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
                              self->verdict_card,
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
        fx_view_set_menu (views[i].view, fx_menus_get (views[i].menu));
      g_signal_connect_object (views[i].view, "hovered", G_CALLBACK (show_status), self, G_CONNECT_SWAPPED);
    }
  for (guint i = 0; i < G_N_ELEMENTS (panels); i++)
    fx_panel_set_document (panels[i], document);
}

FxEditor *
fx_editor_new (FxViewState *view_state)
{
  g_return_val_if_fail (FX_IS_VIEW_STATE (view_state), NULL);

  return g_object_new (FX_TYPE_EDITOR, "view-state", view_state, NULL);
}

static void
start_saving (FxEditor *self, FxDocument *document)
{
  self->saving = fx_saving_new (document, GTK_WIDGET (self));
  g_object_bind_property (self, "working", self->saving, "blocked", G_BINDING_SYNC_CREATE);
  g_signal_connect_swapped (self->saving, "work", G_CALLBACK (fx_editor_set_work), self);
  g_signal_connect_swapped (self->saving, "notice", G_CALLBACK (notice_cb), self);
}

/* Saves that are waiting go on without the editor. */
static void
release_saving (FxEditor *self)
{
  g_autoptr (FxSaving) saving = g_steal_pointer (&self->saving);

  if (saving == NULL)
    return;
  g_signal_handlers_disconnect_by_data (saving, self);
  g_object_set (saving, "blocked", FALSE, NULL);
}

void
fx_editor_start (FxEditor *self, FxDocument *document)
{
  g_return_if_fail (FX_IS_EDITOR (self));
  g_return_if_fail (FX_IS_DOCUMENT (document));

  attach (self, document);
  start_saving (self, document);
  fx_drive_panel_set_views (self->drive_panel, self->surface, self->reads_view);
  fx_banner_show_image (FX_BANNER (self->banner), fx_document_get_image (document));
  fx_editor_update_bytes_pane (self);
}

/* It may be laid out before it has a document, and a pane that should be hidden would then widen the window. */
static void
fx_editor_constructed (GObject *object)
{
  G_OBJECT_CLASS (fx_editor_parent_class)->constructed (object);
  fx_editor_bind_view_state (FX_EDITOR (object));
}

static void
fx_editor_get_property (GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  FxEditor *self = FX_EDITOR (object);

  if (id == PROP_VIEW_STATE)
    g_value_set_object (value, self->view_state);
  else if (id == PROP_WORKING)
    g_value_set_boolean (value, self->is_working);
  else
    G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, pspec);
}

static void
fx_editor_set_property (GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  if (id == PROP_VIEW_STATE)
    FX_EDITOR (object)->view_state = g_value_dup_object (value);
  else
    G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, pspec);
}

static void
fx_editor_dispose (GObject *object)
{
  release_saving (FX_EDITOR (object));
  FX_EDITOR (object)->card = NULL;
  gtk_widget_dispose_template (GTK_WIDGET (object), FX_TYPE_EDITOR);
  g_clear_object (&FX_EDITOR (object)->view_state);
  G_OBJECT_CLASS (fx_editor_parent_class)->dispose (object);
}

#define BIND(name) gtk_widget_class_bind_template_child (widget_class, FxEditor, name)

static void
bind_children (GtkWidgetClass *widget_class)
{
  BIND (banner);
  BIND (sidebar);
  BIND (sidebar_stack);
  BIND (verdict_card);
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
  const GType parts[] = { FX_TYPE_VERDICT_CARD,  FX_TYPE_OVERVIEW,       FX_TYPE_COMPARE_PANEL, FX_TYPE_TRACK_PANEL,
                          FX_TYPE_FILES_PANEL,   FX_TYPE_FINDINGS_PANEL, FX_TYPE_INSPECTOR,     FX_TYPE_FIND_BAR,
                          FX_TYPE_SURFACE_VIEW,  FX_TYPE_MAP_VIEW,       FX_TYPE_LEGEND,        FX_TYPE_TRACK_VIEW,
                          FX_TYPE_HEX_VIEW,      FX_TYPE_COLUMNS_VIEW,   FX_TYPE_WORK_BAR,      FX_TYPE_DRIVE_PANEL,
                          FX_TYPE_EXPLAIN_PANEL, FX_TYPE_BANNER };
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  object_class->constructed = fx_editor_constructed;
  object_class->get_property = fx_editor_get_property;
  object_class->set_property = fx_editor_set_property;
  object_class->dispose = fx_editor_dispose;
  FX_PANEL_CLASS (klass)->update = fx_editor_update;

  properties[PROP_VIEW_STATE] =
      g_param_spec_object ("view-state", NULL, NULL, FX_TYPE_VIEW_STATE, FX_PARAM_READWRITE | G_PARAM_CONSTRUCT_ONLY);
  properties[PROP_WORKING] = g_param_spec_boolean ("working", NULL, NULL, FALSE, FX_PARAM_READABLE);
  g_object_class_install_properties (object_class, N_PROPS, properties);
  notice_signal = g_signal_new ("notice", FX_TYPE_EDITOR, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 2,
                                G_TYPE_STRING, G_TYPE_STRING);

  for (guint i = 0; i < G_N_ELEMENTS (parts); i++)
    g_type_ensure (parts[i]);
  gtk_widget_class_set_template_from_resource (widget_class, FX_RESOURCE_PATH "/ui/fx-editor.ui");
  bind_children (widget_class);
  gtk_widget_class_bind_template_callback (widget_class, dragged_cb);
  gtk_widget_class_bind_template_callback (widget_class, drive_read_cb);
  gtk_widget_class_bind_template_callback (widget_class, hex_moved_cb);
  gtk_widget_class_bind_template_callback (widget_class, revolution_cb);
}

static void
fx_editor_init (FxEditor *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
  fx_menus_attach (GTK_WIDGET (self));
  fx_window_state_follow_paned (self->sidebar_paned, "sidebar");
  fx_window_state_follow_paned (self->bytes_paned, "bytes");
  fx_window_state_follow_paned (self->track_paned, "track");
}
