/* The bars above a disk: one for each guess that has other candidates, and one for the warnings on opening it. */
#pragma once

#include "model/io/fx-image.h"

#include <gtk/gtk.h>

#define FX_TYPE_BANNER (fx_banner_get_type ())
G_DECLARE_FINAL_TYPE (FxBanner, fx_banner, FX, BANNER, GtkBox)

/* Once, after it is made. */
void fx_banner_show_image (FxBanner *self, const FxImage *image);
