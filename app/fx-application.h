#pragma once

#include <adwaita.h>

#define FX_RESOURCE_PATH "/org/fluxlens/Fluxlens"

#define FX_TYPE_APPLICATION (fx_application_get_type ())
G_DECLARE_FINAL_TYPE (FxApplication, fx_application, FX, APPLICATION, AdwApplication)

FxApplication *fx_application_new (void);
/* A menu from gtk/menus.ui. */
GMenuModel *fx_application_get_menu (const char *id);
/* Gives each menu button in @widget whose name is the ID of such a menu that menu. */
void fx_menus_attach (GtkWidget *widget);
