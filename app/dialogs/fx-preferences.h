/* The Preferences window. Its class is deprecated in later libadwaita, so only its own files name it. */
#pragma once

#include <adwaita.h>

void fx_preferences_show (GtkWindow *parent);
