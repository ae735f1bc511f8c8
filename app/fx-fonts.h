/* Finding a font takes milliseconds, and the first sight of a disk needs ten. */
#pragma once

#include <gtk/gtk.h>

/* Has the fonts of the views loaded, and those that labels have within @box. */
void fx_fonts_preload (GtkBox *box);
