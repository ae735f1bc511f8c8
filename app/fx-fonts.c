#include "app/fx-fonts.h"

#include "widgets/paint/fx-paint.h"

/* The sign comes from another font than the letters. */
#define SPECIMEN "0 ✓"

void
fx_fonts_preload (GtkBox *box)
{
  static const char *const classes[] = { "numeric", "heading", "title-4", "caption", "badge", "monospace" };
  g_autoptr (cairo_surface_t) nowhere = cairo_recording_surface_create (CAIRO_CONTENT_COLOR_ALPHA, NULL);
  g_autoptr (cairo_t) cr = cairo_create (nowhere);

  for (guint i = 0; i < G_N_ELEMENTS (classes); i++)
    {
      GtkWidget *label = gtk_label_new (SPECIMEN);

      gtk_widget_add_css_class (label, classes[i]);
      gtk_box_append (box, label);
      gtk_widget_measure (label, GTK_ORIENTATION_HORIZONTAL, -1, NULL, NULL, NULL, NULL);
      gtk_box_remove (box, label);
    }
  for (int is_bold = FALSE; is_bold <= TRUE; is_bold++)
    {
      fx_paint_measure_label (cr, is_bold ? FX_TEXT_BOLD : 0, SPECIMEN);
      fx_paint_use_mono (cr, FX_LABEL_SIZE, is_bold);
    }
}
