/* The application's keys. One table sets the accelerators and fills the Keyboard Shortcuts window. */
#pragma once

#include <adwaita.h>

void fx_shortcuts_install (GtkApplication *application);
void fx_shortcuts_show (GtkWindow *parent);
