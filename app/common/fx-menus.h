/* The menus of gtk/menus.ui, which the application loads when it starts. */
#pragma once

#include <gtk/gtk.h>

/* The application keeps it. */
GMenuModel *fx_menus_get (const char *id);
/* Each menu button in @widget whose name is the ID of a menu gets that menu. */
void fx_menus_attach (GtkWidget *widget);
