/* Knowing when the X server, the window manager and GTK have caught up, however busy the machine is. */
#pragma once

#include <gtk/gtk.h>

/* Returns once the window manager has dealt with all that was sent so far, and its answers wait in GTK's queue. */
void fx_test_wait_for_manager (void);
/* Runs the main loop until @window has been laid out and drawn, or is no longer on show. */
void fx_test_wait_for_frame (GtkWindow *window);
/* In the coordinates of the screen. */
graphene_point_t fx_test_locate_pointer (void);
/* Whether the pixels of the screen show anything but one flat colour where @widget, which may be NULL, lies. */
gboolean fx_test_is_drawn (GtkWidget *widget);
