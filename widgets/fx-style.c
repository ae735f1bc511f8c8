#include "widgets/fx-style.h"

const FxPalette *
fx_style_get_palette (void)
{
  AdwStyleManager *style = adw_style_manager_get_default ();
  gboolean is_dark = adw_style_manager_get_dark (style);

  return adw_style_manager_get_high_contrast (style) ? fx_palette_get_contrasted (is_dark) : fx_palette_get (is_dark);
}

void
fx_style_follow (gpointer object, GCallback callback)
{
  g_return_if_fail (G_IS_OBJECT (object));
  g_return_if_fail (callback != NULL);

  g_signal_connect_object (adw_style_manager_get_default (), "notify::dark", callback, object, G_CONNECT_SWAPPED);
  g_signal_connect_object (adw_style_manager_get_default (), "notify::high-contrast", callback, object,
                           G_CONNECT_SWAPPED);
}

GdkTexture *
fx_texture_new_for_image (cairo_surface_t *image)
{
  int height;
  gsize stride;
  g_autoptr (GBytes) bytes = NULL;

  g_return_val_if_fail (image != NULL, NULL);

  height = cairo_image_surface_get_height (image);
  stride = cairo_image_surface_get_stride (image);
  bytes = g_bytes_new_with_free_func (cairo_image_surface_get_data (image), stride * height,
                                      (GDestroyNotify) cairo_surface_destroy, image);
  return stride > 0
             ? gdk_memory_texture_new (cairo_image_surface_get_width (image), height, GDK_MEMORY_DEFAULT, bytes, stride)
             : NULL;
}
