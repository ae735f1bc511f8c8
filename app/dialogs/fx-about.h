/* The About window. Its class is deprecated in later libadwaita, so only this file names it. */
#pragma once

#include <adwaita.h>

void fx_about_show (GtkWindow *parent);
