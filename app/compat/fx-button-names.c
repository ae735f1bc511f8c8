#include "app/compat/fx-button-names.h"

#include <gtk/gtk.h>

/* Returns the first label among @at and the siblings after it. */
static GtkWidget *
find_label (GtkWidget *at)
{
  while (at != NULL && !GTK_IS_LABEL (at))
    at = gtk_widget_get_next_sibling (at);
  return at;
}

/* Returns the mnemonic label of @control, or the control itself if it has none. */
static GtkWidget *
find_caption (GtkWidget *control)
{
  g_autoptr (GList) labels = gtk_widget_list_mnemonic_labels (control);

  return labels != NULL ? labels->data : control;
}

static void
name_button (GtkWidget *button)
{
  GtkAccessible *accessible = GTK_ACCESSIBLE (button);
  GtkWidget *parent = gtk_widget_get_parent (button), *content = gtk_button_get_child (GTK_BUTTON (button));
  GtkWidget *first = find_label (GTK_IS_BOX (content) ? gtk_widget_get_first_child (content) : content);
  GtkWidget *second = first != NULL ? find_label (gtk_widget_get_next_sibling (first)) : NULL;

  if (GTK_IS_DROP_DOWN (parent))
    first = find_caption (parent);
  if (second != NULL)
    gtk_accessible_update_relation (accessible, GTK_ACCESSIBLE_RELATION_LABELLED_BY, first, second, NULL, -1);
  else if (first != NULL)
    gtk_accessible_update_relation (accessible, GTK_ACCESSIBLE_RELATION_LABELLED_BY, first, NULL, -1);
  else if (GTK_IS_MENU_BUTTON (parent) && gtk_widget_get_tooltip_text (parent) != NULL)
    gtk_accessible_update_property (GTK_ACCESSIBLE (parent), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                    gtk_widget_get_tooltip_text (parent), -1);
}

/* A button with a mnemonic is already named by its label widget, which leaves out the underscore. */
static void
drop_second_name (GtkButton *button)
{
  if (gtk_button_get_use_underline (button) && gtk_button_get_label (button) != NULL)
    gtk_accessible_reset_property (GTK_ACCESSIBLE (button), GTK_ACCESSIBLE_PROPERTY_LABEL);
}

static void
follow_label (GtkButton *button)
{
  g_signal_handlers_disconnect_matched (button, G_SIGNAL_MATCH_FUNC, 0, 0, NULL, drop_second_name, NULL);
  g_signal_connect (button, "notify::label", G_CALLBACK (drop_second_name), NULL);
  drop_second_name (button);
}

/* In the tab bar, the focus goes to a box around each tab, so that box needs the name. */
static void
name_tab_after (GtkWidget *title)
{
  GtkWidget *box = title;

  while (box != NULL && !g_str_equal (gtk_widget_get_css_name (box), "tabboxchild"))
    box = gtk_widget_get_parent (box);
  if (box != NULL)
    gtk_accessible_update_relation (GTK_ACCESSIBLE (box), GTK_ACCESSIBLE_RELATION_LABELLED_BY, title, NULL, -1);
}

static gboolean
map_cb (GSignalInvocationHint *hint, guint n_values, const GValue *values, gpointer data)
{
  GtkWidget *widget = g_value_get_object (&values[0]);

  if (GTK_IS_LABEL (widget))
    name_tab_after (widget);
  if (!GTK_IS_BUTTON (widget))
    return TRUE;
  follow_label (GTK_BUTTON (widget));
  if (gtk_button_get_label (GTK_BUTTON (widget)) == NULL)
    name_button (widget);
  return TRUE;
}

void
fx_button_names_install (void)
{
  gpointer widgets;

  /* GTK 4.12 computes accessible names from a widget's children, and this hook depends on older widgets' insides. */
  if (gtk_check_version (4, 12, 0) == NULL)
    return;
  widgets = g_type_class_ref (GTK_TYPE_WIDGET);
  g_signal_add_emission_hook (g_signal_lookup ("map", GTK_TYPE_WIDGET), 0, map_cb, NULL, NULL);
  g_type_class_unref (widgets);
}
