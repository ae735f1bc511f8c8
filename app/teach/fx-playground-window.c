#include "app/teach/fx-playground-window.h"

#include "app/common/fx-resources.h"
#include "app/dialogs/fx-chooser.h"
#include "app/jobs/fx-figure-export.h"
#include "model/base/fx-text.h"
#include "model/teach/fx-playground.h"
#include "widgets/fx-diagram-view.h"

#define OWNER_KEY "playground"

enum
{
  INPUT_TEXT,
  INPUT_HEX
};

struct _FxPlaygroundWindow
{
  AdwWindow parent_instance;

  AdwToastOverlay *toasts;
  GtkEditable *entry;
  GtkDropDown *input;
  GtkLabel *hint;
  GtkRange *jitter;
  GtkRange *speed;
  GtkLabel *jitter_value;
  GtkLabel *speed_value;
  GtkDropDown *scale;
  GtkBox *codes;
  FxDiagramView *view;
  GtkScrollbar *scrollbar;

  FxPlayground playground;
  gboolean is_filling; /* The entry is being made to follow the bytes. */
};

G_DEFINE_FINAL_TYPE (FxPlaygroundWindow, fx_playground_window, ADW_TYPE_WINDOW)

static guint32
list_hidden_codes (FxPlaygroundWindow *self)
{
  guint32 hidden = 0, bit = 1;

  for (GtkWidget *check = gtk_widget_get_first_child (GTK_WIDGET (self->codes)); check != NULL;
       check = gtk_widget_get_next_sibling (check), bit <<= 1)
    hidden |= gtk_check_button_get_active (GTK_CHECK_BUTTON (check)) ? 0 : bit;
  return hidden;
}

static void
redraw (FxPlaygroundWindow *self)
{
  FxPlayground *playground = &self->playground;
  g_autofree char *jitter = g_strdup_printf (_ ("%.0f ns"), gtk_range_get_value (self->jitter));
  g_autofree char *speed = g_strdup_printf (_ ("%+d%%"), (int) gtk_range_get_value (self->speed));
  g_autofree char *hex = fx_text_format_hex (playground->bytes, playground->count, " ");
  g_autofree char *name = g_strdup_printf (_ ("The bytes %s in each code"), hex);
  g_autoptr (FxDiagram) diagram = NULL;

  playground->jitter_ns = gtk_range_get_value (self->jitter);
  playground->speed = gtk_range_get_value (self->speed) / 100;
  playground->same_density = gtk_drop_down_get_selected (self->scale) != 0;
  playground->hidden = list_hidden_codes (self);
  diagram = fx_playground_draw (playground);
  gtk_label_set_text (self->jitter_value, jitter);
  gtk_label_set_text (self->speed_value, speed);
  fx_diagram_view_show (self->view, name, diagram);
}

static void
show_hint (FxPlaygroundWindow *self, const GError *error)
{
  gtk_label_set_text (self->hint, error != NULL ? error->message
                                                : _ ("Click a bit to flip it, or a cell to damage it. The arrow keys "
                                                     "and Space do the same. What changes is outlined."));
  gtk_widget_set_css_classes (GTK_WIDGET (self->hint), (const char *[]){ error != NULL ? "error" : "dim-label", NULL });
  gtk_accessible_update_state (GTK_ACCESSIBLE (self->entry), GTK_ACCESSIBLE_STATE_INVALID,
                               error != NULL ? GTK_ACCESSIBLE_INVALID_TRUE : GTK_ACCESSIBLE_INVALID_FALSE, -1);
}

/* What cannot be used leaves the figure as it was. */
static void
typed_cb (FxPlaygroundWindow *self)
{
  const char *text = gtk_editable_get_text (self->entry);
  g_autoptr (GError) error = NULL;
  g_autoptr (GBytes) bytes = NULL;

  if (self->is_filling)
    return;
  bytes = gtk_drop_down_get_selected (self->input) == INPUT_HEX ? fx_text_parse_hex (text, &error)
                                                                : g_bytes_new (text, strlen (text));
  if (bytes != NULL && fx_playground_set_bytes (&self->playground, bytes, &error))
    redraw (self);
  show_hint (self, error);
}

static gboolean
is_text (const FxPlayground *playground)
{
  const char *text = (const char *) playground->bytes;

  if (!g_utf8_validate_len (text, playground->count, NULL))
    return FALSE;
  for (const char *at = text; at < text + playground->count; at = g_utf8_next_char (at))
    if (!g_unichar_isprint (g_utf8_get_char (at)))
      return FALSE;
  return TRUE;
}

/* Bytes that are no text are shown in hex. */
static void
fill_entry (FxPlaygroundWindow *self)
{
  const FxPlayground *playground = &self->playground;
  gboolean is_hex = gtk_drop_down_get_selected (self->input) == INPUT_HEX || !is_text (playground);
  g_autofree char *text = is_hex ? fx_text_format_hex (playground->bytes, playground->count, " ")
                                 : g_strndup ((const char *) playground->bytes, playground->count);

  self->is_filling = TRUE;
  gtk_drop_down_set_selected (self->input, is_hex ? INPUT_HEX : INPUT_TEXT);
  gtk_editable_set_text (self->entry, text);
  self->is_filling = FALSE;
  show_hint (self, NULL);
}

/* Asking for text keeps the bytes if they are text, and else starts afresh. */
static void
input_cb (FxPlaygroundWindow *self)
{
  if (self->is_filling)
    return;
  if (gtk_drop_down_get_selected (self->input) == INPUT_HEX || is_text (&self->playground))
    fill_entry (self);
  else
    gtk_editable_set_text (self->entry, "");
}

static void
activated_cb (FxPlaygroundWindow *self, guint target)
{
  fx_playground_flip (&self->playground, target);
  fill_entry (self);
  redraw (self);
}

static void
read_again_cb (FxPlaygroundWindow *self)
{
  self->playground.seed = g_random_int ();
  redraw (self);
}

static void
show_toast (gpointer data, const char *message)
{
  FxPlaygroundWindow *self = data;
  g_autofree char *markup = g_markup_escape_text (message, -1);

  if (gtk_widget_get_mapped (GTK_WIDGET (self)))
    adw_toast_overlay_add_toast (self->toasts, adw_toast_new (markup));
}

static void
export_to (FxPlaygroundWindow *self, FxForm *form, GFile *file)
{
  FxFigure figure = { .style.palette = fx_figure_form_get_palette (form),
                      .width = gtk_widget_get_width (GTK_WIDGET (self->view)),
                      .diagram = fx_diagram_view_get_diagram (self->view) };
  g_autoptr (GError) error = NULL;

  if (fx_figure_export (&figure, file, show_toast, self, &error))
    fx_form_close_after_chooser (form);
  else
    fx_form_show_error (form, error->message);
}

static void
chosen_cb (GListModel *files, gpointer data)
{
  g_autoptr (FxForm) form = data;
  g_autoptr (GFile) file = files != NULL ? g_list_model_get_item (files, 0) : NULL;

  if (file != NULL && gtk_widget_get_mapped (GTK_WIDGET (form)))
    export_to (FX_PLAYGROUND_WINDOW (gtk_window_get_transient_for (GTK_WINDOW (form))), form, file);
}

static void
apply_cb (FxForm *form)
{
  /* Translators: a file name, and its suffix. */
  g_autofree char *name = g_strdup_printf (_ ("encodings.%s"), fx_figure_form_get_suffix (form));

  fx_chooser_run (GTK_WIDGET (form), _ ("Export Figure"), FX_CHOOSE_NEW_FILE, NULL, name, chosen_cb,
                  g_object_ref (form));
}

static void
export_cb (FxPlaygroundWindow *self)
{
  FxForm *form = fx_form_new (GTK_WIDGET (self), _ ("Export Figure"), _ ("_Export…"));

  fx_figure_form_add_choices (form);
  g_signal_connect (form, "apply", G_CALLBACK (apply_cb), NULL);
  gtk_window_present (GTK_WINDOW (form));
}

/* It keeps its place, so that the figure does not jump while it is being typed. */
static void
overflow_cb (FxPlaygroundWindow *self, GtkAdjustment *adjustment)
{
  gtk_widget_set_opacity (GTK_WIDGET (self->scrollbar),
                          gtk_adjustment_get_upper (adjustment) > gtk_adjustment_get_page_size (adjustment) ? 1 : 0);
}

static void
fx_playground_window_dispose (GObject *object)
{
  gtk_widget_dispose_template (GTK_WIDGET (object), FX_TYPE_PLAYGROUND_WINDOW);
  G_OBJECT_CLASS (fx_playground_window_parent_class)->dispose (object);
}

static void
fx_playground_window_class_init (FxPlaygroundWindowClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->dispose = fx_playground_window_dispose;
  g_type_ensure (FX_TYPE_DIAGRAM_VIEW);
  gtk_widget_class_set_template_from_resource (widget_class, FX_RESOURCE_PATH "/ui/fx-playground-window.ui");
  gtk_widget_class_bind_template_child (widget_class, FxPlaygroundWindow, toasts);
  gtk_widget_class_bind_template_child (widget_class, FxPlaygroundWindow, entry);
  gtk_widget_class_bind_template_child (widget_class, FxPlaygroundWindow, input);
  gtk_widget_class_bind_template_child (widget_class, FxPlaygroundWindow, hint);
  gtk_widget_class_bind_template_child (widget_class, FxPlaygroundWindow, jitter);
  gtk_widget_class_bind_template_child (widget_class, FxPlaygroundWindow, speed);
  gtk_widget_class_bind_template_child (widget_class, FxPlaygroundWindow, jitter_value);
  gtk_widget_class_bind_template_child (widget_class, FxPlaygroundWindow, speed_value);
  gtk_widget_class_bind_template_child (widget_class, FxPlaygroundWindow, scale);
  gtk_widget_class_bind_template_child (widget_class, FxPlaygroundWindow, codes);
  gtk_widget_class_bind_template_child (widget_class, FxPlaygroundWindow, view);
  gtk_widget_class_bind_template_child (widget_class, FxPlaygroundWindow, scrollbar);
  gtk_widget_class_bind_template_callback (widget_class, activated_cb);
  gtk_widget_class_bind_template_callback (widget_class, export_cb);
  gtk_widget_class_bind_template_callback (widget_class, gtk_widget_grab_focus);
  gtk_widget_class_bind_template_callback (widget_class, input_cb);
  gtk_widget_class_bind_template_callback (widget_class, read_again_cb);
  gtk_widget_class_bind_template_callback (widget_class, redraw);
  gtk_widget_class_bind_template_callback (widget_class, typed_cb);
  gtk_widget_class_add_binding_action (widget_class, GDK_KEY_w, GDK_CONTROL_MASK, "window.close", NULL);
  gtk_widget_class_add_binding_action (widget_class, GDK_KEY_Escape, 0, "window.close", NULL);
}

static void
fx_playground_window_init (FxPlaygroundWindow *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
  for (const FxCode *code = fx_playground_list_codes (); code->name != NULL; code++)
    {
      GtkWidget *check = g_object_new (GTK_TYPE_CHECK_BUTTON, "label", _ (code->name), "active", TRUE, NULL);

      g_signal_connect_swapped (check, "toggled", G_CALLBACK (redraw), self);
      gtk_box_append (self->codes, check);
    }
  gtk_scrollbar_set_adjustment (self->scrollbar, fx_diagram_view_get_adjustment (self->view));
  g_signal_connect_object (fx_diagram_view_get_adjustment (self->view), "changed", G_CALLBACK (overflow_cb), self,
                           G_CONNECT_SWAPPED);
  gtk_editable_set_text (self->entry, "Flux");
  gtk_window_set_focus (GTK_WINDOW (self), GTK_WIDGET (self->entry));
}

/* It is no dialog: it may lie behind its owner, or fill a projector's screen. Closing it keeps what was typed. */
void
fx_playground_window_present (GtkWindow *owner)
{
  GtkWindow *self;

  g_return_if_fail (GTK_IS_WINDOW (owner));

  self = g_object_get_data (G_OBJECT (owner), OWNER_KEY);
  if (self == NULL)
    {
      self = g_object_new (FX_TYPE_PLAYGROUND_WINDOW, "hide-on-close", TRUE, NULL);
      g_object_set_data (G_OBJECT (owner), OWNER_KEY, self);
      g_signal_connect_object (owner, "unrealize", G_CALLBACK (gtk_window_destroy), self, G_CONNECT_SWAPPED);
    }
  gtk_window_present (self);
}
