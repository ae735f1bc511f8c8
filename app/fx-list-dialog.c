#include "app/fx-list-dialog.h"

#include "app/fx-application.h"

struct _FxListDialog
{
  AdwWindow parent_instance;

  AdwPreferencesPage *page;
  AdwBin *footer;
  AdwPreferencesGroup *group;
  gpointer picked;
};

static guint picked_signal;

G_DEFINE_FINAL_TYPE (FxListDialog, fx_list_dialog, ADW_TYPE_WINDOW)

static void
activated_cb (FxListDialog *self, GObject *row)
{
  self->picked = g_object_get_data (row, "item");
  gtk_window_close (GTK_WINDOW (self));
}

static gboolean
fx_list_dialog_close_request (GtkWindow *window)
{
  gtk_widget_hide (GTK_WIDGET (window));
  g_signal_emit (window, picked_signal, 0, FX_LIST_DIALOG (window)->picked);
  return GTK_WINDOW_CLASS (fx_list_dialog_parent_class)->close_request (window);
}

AdwActionRow *
fx_list_dialog_add (FxListDialog *self, const char *group, const char *title, const char *subtitle, gconstpointer item)
{
  g_autofree char *heading = g_markup_escape_text (group, -1);
  AdwActionRow *row = g_object_new (ADW_TYPE_ACTION_ROW, "use-markup", FALSE, "activatable", TRUE, NULL);

  if (self->group == NULL || !g_str_equal (adw_preferences_group_get_title (self->group), heading))
    {
      self->group = g_object_new (ADW_TYPE_PREFERENCES_GROUP, "title", heading, NULL);
      adw_preferences_page_add (self->page, self->group);
    }
  g_object_set (row, "title", title, "subtitle", subtitle, NULL);
  g_object_set_data (G_OBJECT (row), "item", (gpointer) item);
  g_signal_connect_swapped (row, "activated", G_CALLBACK (activated_cb), self);
  adw_preferences_group_add (self->group, GTK_WIDGET (row));
  if (gtk_window_get_focus (GTK_WINDOW (self)) == NULL)
    gtk_window_set_focus (GTK_WINDOW (self), GTK_WIDGET (row));
  return row;
}

void
fx_list_dialog_set_footer (FxListDialog *self, GtkWidget *footer)
{
  adw_bin_set_child (self->footer, footer);
  gtk_widget_show (GTK_WIDGET (self->footer));
}

FxListDialog *
fx_list_dialog_new (GtkWidget *parent, const char *title)
{
  return g_object_new (FX_TYPE_LIST_DIALOG, "title", title, "transient-for", gtk_widget_get_root (parent), NULL);
}

static void
fx_list_dialog_class_init (FxListDialogClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  GTK_WINDOW_CLASS (klass)->close_request = fx_list_dialog_close_request;
  gtk_widget_class_set_template_from_resource (widget_class, FX_RESOURCE_PATH "/ui/fx-list-dialog.ui");
  gtk_widget_class_bind_template_child (widget_class, FxListDialog, page);
  gtk_widget_class_bind_template_child (widget_class, FxListDialog, footer);
  gtk_widget_class_add_binding_action (widget_class, GDK_KEY_Escape, 0, "window.close", NULL);
  picked_signal = g_signal_new ("picked", FX_TYPE_LIST_DIALOG, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 1,
                                G_TYPE_POINTER);
}

static void
fx_list_dialog_init (FxListDialog *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}
