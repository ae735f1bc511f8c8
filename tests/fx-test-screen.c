#include "tests/fx-test-screen.h"

#include "tests/fx-test-window.h"

#include <X11/Xlib.h>

/* The manager takes events in order, so its answer to a harmless question shows that it is done with the earlier ones.
 */
static void
ask_manager (void)
{
  static Display *display;
  static Window probe;
  XEvent event = { 0 };

  if (display == NULL)
    {
      display = XOpenDisplay (NULL);
      g_assert_nonnull (display);
      probe = XCreateSimpleWindow (display, DefaultRootWindow (display), 0, 0, 1, 1, 0, 0, 0);
      XSelectInput (display, probe, PropertyChangeMask);
    }
  event.xclient = (XClientMessageEvent){ .type = ClientMessage,
                                         .window = probe,
                                         .message_type = XInternAtom (display, "_NET_REQUEST_FRAME_EXTENTS", False),
                                         .format = 32 };
  XSendEvent (display, DefaultRootWindow (display), False, SubstructureNotifyMask | SubstructureRedirectMask, &event);
  do
    XWindowEvent (display, probe, PropertyChangeMask, &event);
  while (event.xproperty.atom != XInternAtom (display, "_NET_FRAME_EXTENTS", False));
}

void
fx_test_wait_for_manager (void)
{
  gdk_display_sync (gdk_display_get_default ());
  ask_manager ();
  gdk_display_sync (gdk_display_get_default ());
}

static void
note_frame_cb (gboolean *is_drawn)
{
  *is_drawn = TRUE;
}

void
fx_test_wait_for_frame (GtkWindow *window)
{
  GdkFrameClock *clock = gtk_widget_get_frame_clock (GTK_WIDGET (window));
  gboolean is_drawn = FALSE;
  gulong handler;

  if (!gtk_widget_get_mapped (GTK_WIDGET (window)))
    return;
  g_object_ref (clock);
  g_object_add_weak_pointer (G_OBJECT (window), (gpointer *) &window);
  handler = g_signal_connect_swapped (clock, "after-paint", G_CALLBACK (note_frame_cb), &is_drawn);
  gdk_frame_clock_request_phase (clock, GDK_FRAME_CLOCK_PHASE_AFTER_PAINT);
  FX_TEST_WAIT (is_drawn || window == NULL || !gtk_widget_get_mapped (GTK_WIDGET (window)));
  g_clear_weak_pointer (&window);
  if (g_signal_handler_is_connected (clock, handler))
    g_signal_handler_disconnect (clock, handler);
  g_object_unref (clock);
}
