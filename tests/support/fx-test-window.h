/* Driving the real window with real X input. Run such tests through build-aux/with-display. */
#pragma once

#include "app/panels/fx-inspector.h"
#include "app/window/fx-window.h"
#include "tests/support/fx-test.h"

/* fx_test_init(), and the application started. */
void fx_test_window_init (int *argc, char ***argv);
/* g_test_run(), and the application ended. */
int fx_test_window_run (void);

/* A new window that has the keyboard. With a @path, the disk is open and decoded. */
FxWindow *fx_test_window_new (const char *path);
/* The test fails unless the window and its document are finalized. */
void fx_test_window_destroy (FxWindow *window);
/* That of the selected tab, once it is open and decoded. */
FxDocument *fx_test_wait_for_document (FxWindow *window);
/* Waits for the dialog with that title or heading to have the keyboard, or for @window to have it back. */
GtkWidget *fx_test_wait_for_dialog (const char *title);
void fx_test_wait_for_focus (FxWindow *window);

/* Runs the main loop until @condition holds. The test fails if it never does. */
#define FX_TEST_WAIT(condition)                                                  \
  for (gint64 fx_start = g_get_monotonic_time (); fx_test_is_unmet (condition);) \
  fx_test_spin (fx_start, #condition)
static inline gboolean
fx_test_is_unmet (gboolean condition)
{
  return !condition;
}
void fx_test_spin (gint64 start, const char *condition);

/* Runs xdotool with these words, such as "key ctrl+z" or "type 41", and lets the window deal with the events. */
void fx_test_input (const char *format, ...) G_GNUC_PRINTF (1, 2);
/* Moves the pointer to a point of a widget in the active window. */
void fx_test_point (GtkWidget *widget, double x, double y);
void fx_test_click_here (void);
void fx_test_click (GtkWidget *widget);
/* Clicks in an entry, and types over its text. */
void fx_test_enter (GtkWidget *entry, const char *text);
/* Types a path into the file chooser with that title. */
void fx_test_choose (const char *title, const char *path);
/* A window action, with a parameter in GVariant's text form or NULL. */
void fx_test_activate (FxWindow *window, const char *action, const char *parameter);

/* Among the widgets on show in @root: the first of a type, the first label that holds @text, and the control that a
 * label with exactly that text names. They give NULL if there is none. */
gpointer fx_test_find (gpointer root, GType type);
GtkWidget *fx_test_find_label (gpointer root, const char *text);
GtkWidget *fx_test_find_field (gpointer root, const char *name);

/* Checks, in the pixels of the last frame, that the window shows the selected tab, arranged as its actions say. */
void fx_test_assert_shown (FxWindow *window);
