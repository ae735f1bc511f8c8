/* The banner of an unsure guess, in the real window. */
#include "tests/support/fx-test-volume.h"
#include "tests/support/fx-test-window.h"

static const char *
get_scheme (FxWindow *window)
{
  return fx_test_sector (fx_document_get_disk (fx_test_wait_for_document (window)), 0, 0, 1)->scheme->id;
}

/* @name is the second item of the menu. */
static void
choose (FxWindow *window, const char *name, const char *confirmation)
{
  fx_test_click (fx_test_find_label (window, "Read As"));
  FX_TEST_WAIT (fx_test_find_label (window, name) != NULL);
  fx_test_input ("key Down key Return");
  FX_TEST_WAIT (fx_test_find_label (window, confirmation) != NULL);
}

static void
test_choosing (void)
{
  g_autofree char *path = fx_test_write_host_file ("unknown.img", 409600);
  FxWindow *window = fx_test_window_new (path);

  g_assert_nonnull (fx_test_find_label (window, "It is read as “Atari ST 400K”, but 2 other kinds fit too"));
  g_assert_null (fx_test_find_label (window, "Details"));
  g_assert_cmpstr (get_scheme (window), ==, "ibm-mfm");
  choose (window, "Macintosh 400K", "now read as “Macintosh 400K”");
  g_assert_cmpstr (get_scheme (window), ==, "mac");
  choose (window, "Acorn DFS 400K", "now read as “Acorn DFS 400K”");
  g_assert_cmpstr (get_scheme (window), ==, "ibm-fm");
  fx_test_click (gtk_widget_get_last_child (gtk_widget_get_parent (fx_test_find_label (window, "now read as"))));
  FX_TEST_WAIT (fx_test_find_label (window, "now read as") == NULL);
  fx_test_window_destroy (window);
}

static void
test_sure (void)
{
  g_autoptr (FxDisk) disk = fx_test_template ("pc-360");
  g_autofree char *path = fx_test_save (disk, "raw", "known.img");
  FxWindow *window = fx_test_window_new (path);

  g_assert_null (fx_test_find_label (window, "Read As"));
  fx_test_window_destroy (window);
}

int
main (int argc, char **argv)
{
  fx_test_window_init (&argc, &argv);
  g_test_add_func ("/window/guess/choosing", test_choosing);
  g_test_add_func ("/window/guess/sure", test_sure);
  return fx_test_window_run ();
}
