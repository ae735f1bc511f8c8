#include "widgets/fx-hex-view-compose.h"

#include "widgets/fx-hex-view-edit.h"
#include "widgets/fx-hex-view-private.h"
#include "widgets/fx-view-input.h"

static void
type_composed (FxView *view, const FxViewInput *input)
{
  FxHexView *self = FX_HEX_VIEW (view);

  if (self->grid.n_units > 0)
    fx_hex_view_type_character (self, input->key);
}

static void
commit_cb (FxView *view, const char *text)
{
  for (; *text != '\0'; text = g_utf8_next_char (text))
    fx_view_enqueue (view, type_composed, (FxViewInput){ .key = g_utf8_get_char (text) });
}

static gboolean
filter_key_cb (GtkEventController *keys, guint key, guint code, GdkModifierType state, GtkIMContext *context)
{
  const FxHexView *self = FX_HEX_VIEW (gtk_event_controller_get_widget (keys));

  return self->cursor.in_text && self->style.charset != FX_CHARSET_ASCII &&
         gtk_im_context_filter_keypress (context, gtk_event_controller_get_current_event (keys));
}

static void
enter_cb (FxHexView *self)
{
  gtk_im_context_set_client_widget (self->input_method, GTK_WIDGET (self));
  gtk_im_context_focus_in (self->input_method);
}

/* Some input methods hold a reference to their widget, so they have it only while it has the focus. */
static void
leave_cb (FxHexView *self)
{
  gtk_im_context_focus_out (self->input_method);
  gtk_im_context_set_client_widget (self->input_method, NULL);
}

void
fx_hex_view_add_input_method (FxHexView *self)
{
  GtkEventController *keys = gtk_event_controller_key_new ();
  GtkEventController *focus = gtk_event_controller_focus_new ();

  self->input_method = gtk_im_multicontext_new ();
  gtk_im_context_set_use_preedit (self->input_method, FALSE);
  gtk_event_controller_set_propagation_phase (keys, GTK_PHASE_CAPTURE);
  g_signal_connect_object (self->input_method, "commit", G_CALLBACK (commit_cb), self, G_CONNECT_SWAPPED);
  g_signal_connect (keys, "key-pressed", G_CALLBACK (filter_key_cb), self->input_method);
  g_signal_connect (keys, "key-released", G_CALLBACK (filter_key_cb), self->input_method);
  g_signal_connect_swapped (focus, "enter", G_CALLBACK (enter_cb), self);
  g_signal_connect_swapped (focus, "leave", G_CALLBACK (leave_cb), self);
  gtk_widget_add_controller (GTK_WIDGET (self), keys);
  gtk_widget_add_controller (GTK_WIDGET (self), focus);
}
