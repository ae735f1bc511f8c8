#include "app/panels/fx-work-bar.h"

#include "model/base/fx-base.h"
#include "model/base/fx-progress.h"

#define PULSE_MS 120

struct _FxWorkBar
{
  GtkBox parent_instance;

  GtkLabel *label;
  GtkProgressBar *bar;
  GtkWidget *button;
  GCancellable *cancellable;
  gulong fraction_handler;
  guint pulse_timer; /* It animates the bar until the work reports how far it has come. */
};

static guint cancelled_signal;

G_DEFINE_FINAL_TYPE (FxWorkBar, fx_work_bar, GTK_TYPE_BOX)

static gboolean
pulse_cb (gpointer bar)
{
  gtk_progress_bar_pulse (bar);
  return G_SOURCE_CONTINUE;
}

static void
fraction_cb (FxWorkBar *self)
{
  double fraction = fx_progress_get (self->cancellable);

  if (fraction == 0)
    return;
  g_clear_handle_id (&self->pulse_timer, g_source_remove);
  gtk_progress_bar_set_fraction (self->bar, fraction);
}

/* The work stops only when it next checks its cancellable, so the bar says that it is cancelling. */
static void
cancel_cb (FxWorkBar *self)
{
  gtk_label_set_text (self->label, _ ("Cancelling…"));
  gtk_widget_set_sensitive (self->button, FALSE);
  g_cancellable_cancel (self->cancellable);
  g_signal_emit (self, cancelled_signal, 0);
}

static void
forget_work (FxWorkBar *self)
{
  g_clear_handle_id (&self->pulse_timer, g_source_remove);
  g_clear_signal_handler (&self->fraction_handler, self->cancellable);
  g_clear_object (&self->cancellable);
}

void
fx_work_bar_show (FxWorkBar *self, const char *description, double fraction)
{
  g_return_if_fail (FX_IS_WORK_BAR (self));
  g_return_if_fail (description != NULL);

  forget_work (self);
  gtk_label_set_text (self->label, description);
  gtk_progress_bar_set_fraction (self->bar, fraction);
  gtk_widget_hide (self->button);
  gtk_widget_show (GTK_WIDGET (self));
}

void
fx_work_bar_start (FxWorkBar *self, const char *description, GCancellable *cancellable)
{
  g_return_if_fail (FX_IS_WORK_BAR (self));
  g_return_if_fail (description != NULL);
  g_return_if_fail (G_IS_CANCELLABLE (cancellable));

  fx_work_bar_show (self, description, 0);
  self->cancellable = g_object_ref (cancellable);
  self->pulse_timer = g_timeout_add (PULSE_MS, pulse_cb, self->bar);
  self->fraction_handler = g_signal_connect_swapped (cancellable, "notify::fraction", G_CALLBACK (fraction_cb), self);
  fraction_cb (self);
  g_object_set (self->button, "visible", TRUE, "sensitive", TRUE, NULL);
}

void
fx_work_bar_stop (FxWorkBar *self)
{
  g_return_if_fail (FX_IS_WORK_BAR (self));

  forget_work (self);
  gtk_widget_hide (GTK_WIDGET (self));
}

static void
fx_work_bar_dispose (GObject *object)
{
  forget_work (FX_WORK_BAR (object));
  G_OBJECT_CLASS (fx_work_bar_parent_class)->dispose (object);
}

static void
fx_work_bar_class_init (FxWorkBarClass *klass)
{
  G_OBJECT_CLASS (klass)->dispose = fx_work_bar_dispose;
  cancelled_signal =
      g_signal_new ("cancelled", FX_TYPE_WORK_BAR, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
}

static void
fx_work_bar_init (FxWorkBar *self)
{
  self->label = g_object_new (GTK_TYPE_LABEL, "css-classes", (const char *[]){ "numeric", NULL }, NULL);
  self->bar = g_object_new (GTK_TYPE_PROGRESS_BAR, "valign", GTK_ALIGN_CENTER, NULL);
  self->button = g_object_new (GTK_TYPE_BUTTON, "label", _ ("_Cancel"), "use-underline", TRUE, "halign",
                               GTK_ALIGN_CENTER, "valign", GTK_ALIGN_CENTER, "focus-on-click", FALSE, NULL);
  gtk_accessible_update_relation (GTK_ACCESSIBLE (self->bar), GTK_ACCESSIBLE_RELATION_LABELLED_BY, self->label, NULL,
                                  -1);
  g_signal_connect_swapped (self->button, "clicked", G_CALLBACK (cancel_cb), self);
  gtk_box_append (GTK_BOX (self), GTK_WIDGET (self->label));
  gtk_box_append (GTK_BOX (self), GTK_WIDGET (self->bar));
  gtk_box_append (GTK_BOX (self), self->button);
  gtk_widget_hide (GTK_WIDGET (self));
}
