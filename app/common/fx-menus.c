#include "app/common/fx-menus.h"

GMenuModel *
fx_menus_get (const char *id)
{
  g_return_val_if_fail (id != NULL, NULL);

  return G_MENU_MODEL (gtk_application_get_menu_by_id (GTK_APPLICATION (g_application_get_default ()), id));
}

static void
create_menu_cb (GtkMenuButton *button, gpointer data)
{
  if (gtk_menu_button_get_menu_model (button) == NULL)
    gtk_menu_button_set_menu_model (button, fx_menus_get (gtk_widget_get_name (GTK_WIDGET (button))));
}

/* Making all the menus at once would delay the first picture. */
static void
attach_menu (GtkWidget *widget)
{
  if (GTK_IS_MENU_BUTTON (widget))
    gtk_menu_button_set_create_popup_func (GTK_MENU_BUTTON (widget), create_menu_cb, NULL, NULL);
  else
    g_object_set (widget, "menu-model", fx_menus_get (gtk_widget_get_name (widget)), NULL);
}

void
fx_menus_attach (GtkWidget *widget)
{
  GtkWidget *at = widget;

  g_return_if_fail (GTK_IS_WIDGET (widget));

  while (at != NULL)
    {
      if (g_str_has_suffix (gtk_widget_get_name (at), "-menu"))
        attach_menu (at);
      else if (gtk_widget_get_first_child (at) != NULL)
        {
          at = gtk_widget_get_first_child (at);
          continue;
        }
      while (at != widget && gtk_widget_get_next_sibling (at) == NULL)
        at = gtk_widget_get_parent (at);
      at = at != widget ? gtk_widget_get_next_sibling (at) : NULL;
    }
}
