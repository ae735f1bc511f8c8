#include "tests/support/fx-test-screen.h"

#include "tests/support/fx-test-window.h"

#include <X11/Xutil.h>
#include <gdk/x11/gdkx.h>

/* A connection of our own, so that GTK's events stay in its queue. */
static Display *
get_display (void)
{
  static Display *display;

  if (display == NULL)
    display = XOpenDisplay (NULL);
  g_assert_nonnull (display);
  return display;
}

/* The manager takes events in order, so its answer to a harmless question shows that it is done with the earlier ones.
 */
static void
ask_manager (void)
{
  static Window probe;
  Display *display = get_display ();
  XEvent event = { 0 };

  if (probe == None)
    {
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

graphene_point_t
fx_test_locate_pointer (void)
{
  Window root, child;
  int x, y, child_x, child_y;
  unsigned buttons;

  XQueryPointer (get_display (), DefaultRootWindow (get_display ()), &root, &child, &x, &y, &child_x, &child_y,
                 &buttons);
  return GRAPHENE_POINT_INIT ((float) x, (float) y);
}

/* The part of the screen that @widget covers. FALSE if there is none. */
static gboolean
locate_on_screen (GtkWidget *widget, GdkRectangle *area)
{
  Display *display = get_display ();
  GtkNative *native = gtk_widget_get_native (widget);
  GdkRectangle screen = { 0, 0, DisplayWidth (display, 0), DisplayHeight (display, 0) };
  graphene_rect_t bounds;
  double left, top;
  Window child;

  if (!gtk_widget_compute_bounds (widget, GTK_WIDGET (native), &bounds))
    return FALSE;
  gtk_native_get_surface_transform (native, &left, &top);
  XTranslateCoordinates (display, gdk_x11_surface_get_xid (gtk_native_get_surface (native)),
                         DefaultRootWindow (display), (int) (left + bounds.origin.x), (int) (top + bounds.origin.y),
                         &area->x, &area->y, &child);
  area->width = (int) bounds.size.width;
  area->height = (int) bounds.size.height;
  return gdk_rectangle_intersect (area, &screen, area);
}

gboolean
fx_test_is_drawn (GtkWidget *widget)
{
  gboolean is_drawn = FALSE;
  GdkRectangle area;
  XImage *image;

  gdk_display_sync (gdk_display_get_default ());
  if (widget == NULL || !gtk_widget_get_mapped (widget) || !locate_on_screen (widget, &area))
    return FALSE;
  image = XGetImage (get_display (), DefaultRootWindow (get_display ()), area.x, area.y, area.width, area.height,
                     AllPlanes, ZPixmap);
  for (int i = 1; i < area.width * area.height && !is_drawn; i++)
    is_drawn = XGetPixel (image, i % area.width, i / area.width) != XGetPixel (image, 0, 0);
  XDestroyImage (image);
  return is_drawn;
}
