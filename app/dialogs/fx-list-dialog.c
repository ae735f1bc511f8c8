#include "app/dialogs/fx-list-dialog.h"

#include "app/common/fx-resources.h"

/* An item of the dialog's lists. */
#define FX_TYPE_LIST_CHOICE (fx_list_choice_get_type ())
G_DECLARE_FINAL_TYPE (FxListChoice, fx_list_choice, FX, LIST_CHOICE, GObject)

struct _FxListChoice
{
  GObject parent_instance;

  char *title;
  char *subtitle;
  gconstpointer item;
};

struct _FxListDialog
{
  AdwWindow parent_instance;

  AdwPreferencesPage *page;
  AdwBin *footer;

  /* The group that is being filled. Its list box owns the model. */
  char *group;
  GListStore *choices;
  GtkListBox *list;

  gconstpointer picked;
};

static guint picked_signal;

G_DEFINE_FINAL_TYPE (FxListChoice, fx_list_choice, G_TYPE_OBJECT)
G_DEFINE_FINAL_TYPE (FxListDialog, fx_list_dialog, ADW_TYPE_WINDOW)

static void
fx_list_choice_finalize (GObject *object)
{
  g_free (FX_LIST_CHOICE (object)->title);
  g_free (FX_LIST_CHOICE (object)->subtitle);
  G_OBJECT_CLASS (fx_list_choice_parent_class)->finalize (object);
}

static void
fx_list_choice_class_init (FxListChoiceClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = fx_list_choice_finalize;
}

static void
fx_list_choice_init (FxListChoice *self)
{
}

static void
activated_cb (GtkWidget *row, FxListChoice *choice)
{
  FxListDialog *self = FX_LIST_DIALOG (gtk_widget_get_root (row));

  self->picked = choice->item;
  gtk_window_close (GTK_WINDOW (self));
}

static GtkWidget *
make_row (gpointer item, gpointer data)
{
  FxListChoice *choice = item;
  GtkWidget *row = g_object_new (ADW_TYPE_ACTION_ROW, "use-markup", FALSE, "activatable", TRUE, NULL);

  /* The texts come second, or they would be parsed as markup. */
  g_object_set (row, "title", choice->title, "subtitle", choice->subtitle, NULL);
  g_signal_connect_object (row, "activated", G_CALLBACK (activated_cb), choice, 0);
  return row;
}

/* The arrow keys go on into the next group. */
static gboolean
keynav_failed_cb (GtkWidget *list, GtkDirectionType direction)
{
  if (direction != GTK_DIR_UP && direction != GTK_DIR_DOWN)
    return FALSE;
  return gtk_widget_child_focus (GTK_WIDGET (gtk_widget_get_root (list)),
                                 direction == GTK_DIR_UP ? GTK_DIR_TAB_BACKWARD : GTK_DIR_TAB_FORWARD);
}

static void
start_group (FxListDialog *self, const char *name)
{
  g_autofree char *heading = g_markup_escape_text (name, -1);
  AdwPreferencesGroup *group = g_object_new (ADW_TYPE_PREFERENCES_GROUP, "title", heading, NULL);
  g_autoptr (GListStore) choices = g_list_store_new (FX_TYPE_LIST_CHOICE);

  g_free (self->group);
  self->group = g_strdup (name);
  self->choices = choices;
  self->list = g_object_new (GTK_TYPE_LIST_BOX, "selection-mode", GTK_SELECTION_NONE, NULL);
  gtk_widget_add_css_class (GTK_WIDGET (self->list), "boxed-list");
  gtk_accessible_update_property (GTK_ACCESSIBLE (self->list), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                  *name != '\0' ? name : gtk_window_get_title (GTK_WINDOW (self)), -1);
  gtk_list_box_bind_model (self->list, G_LIST_MODEL (choices), make_row, NULL, NULL);
  g_signal_connect (self->list, "keynav-failed", G_CALLBACK (keynav_failed_cb), NULL);
  adw_preferences_group_add (group, GTK_WIDGET (self->list));
  adw_preferences_page_add (self->page, group);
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
  g_autoptr (FxListChoice) choice = NULL;
  GtkListBoxRow *row;

  g_return_val_if_fail (FX_IS_LIST_DIALOG (self), NULL);
  g_return_val_if_fail (group != NULL && title != NULL, NULL);

  if (g_strcmp0 (group, self->group) != 0)
    start_group (self, group);
  choice = g_object_new (FX_TYPE_LIST_CHOICE, NULL);
  choice->title = g_strdup (title);
  choice->subtitle = g_strdup (subtitle);
  choice->item = item;
  g_list_store_append (self->choices, choice);
  row = gtk_list_box_get_row_at_index (self->list, (int) g_list_model_get_n_items (G_LIST_MODEL (self->choices)) - 1);
  if (gtk_window_get_focus (GTK_WINDOW (self)) == NULL)
    gtk_window_set_focus (GTK_WINDOW (self), GTK_WIDGET (row));
  return ADW_ACTION_ROW (row);
}

void
fx_list_dialog_set_footer (FxListDialog *self, GtkWidget *footer)
{
  g_return_if_fail (FX_IS_LIST_DIALOG (self));
  g_return_if_fail (GTK_IS_WIDGET (footer));

  adw_bin_set_child (self->footer, footer);
  gtk_widget_show (GTK_WIDGET (self->footer));
}

FxListDialog *
fx_list_dialog_new (GtkWidget *parent, const char *title)
{
  g_return_val_if_fail (GTK_IS_WIDGET (parent), NULL);
  g_return_val_if_fail (title != NULL, NULL);

  return g_object_new (FX_TYPE_LIST_DIALOG, "title", title, "transient-for", gtk_widget_get_root (parent), NULL);
}

static void
fx_list_dialog_dispose (GObject *object)
{
  g_clear_pointer (&FX_LIST_DIALOG (object)->group, g_free);
  gtk_widget_dispose_template (GTK_WIDGET (object), FX_TYPE_LIST_DIALOG);
  G_OBJECT_CLASS (fx_list_dialog_parent_class)->dispose (object);
}

static void
fx_list_dialog_class_init (FxListDialogClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->dispose = fx_list_dialog_dispose;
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
