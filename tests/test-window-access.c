/* The window without a mouse or a screen: real keys go in, and AT-SPI says what came of them. */
#include "tests/fx-test-atspi.h"
#include "tests/fx-test-dumps.h"

/* Sector 1.0.2 is bad. */
static FxWindow *
open_disk (void)
{
  g_autoptr (FxDisk) disk = fx_test_disk (3, 2);
  g_autofree char *path = NULL;

  fx_test_flip (disk, 1, 2, 0, (FxCheckPolicy){ FX_CHECK_KEEP });
  path = fx_test_save (disk, "edsk", "access.dsk");
  return fx_test_window_new (path);
}

static void
press_and_expect (const char *keys, const char *role, const char *name, const char *description)
{
  g_autoptr (GPtrArray) all = NULL;
  const FxAccessible *focused;

  fx_test_input ("key %s", keys);
  all = fx_test_atspi_list ();
  focused = fx_test_atspi_find_focused (all);
  g_assert_nonnull (focused);
  g_assert_cmpstr (focused->name, ==, name);
  g_assert_cmpstr (focused->role, ==, role);
  if (!g_pattern_match_simple (description, focused->description))
    g_error ("After %s, “%s” does not match “%s”", keys, focused->description, description);
}

static void
test_views (void)
{
  FxWindow *window = open_disk ();
  g_autofree guint8 *data = fx_test_bytes (fx_test_seed (fx_place (2, 1), 3), 512);
  g_autofree char *in_hex = g_strdup_printf ("%02X ·*Good*Data +0x11*", data[0x11]);
  g_autofree char *in_columns = g_strdup_printf ("Byte 0x12 reads as %02X*", data[0x12]);

  press_and_expect ("ctrl+1 Down Right", "image", "Disk surface: track 1.0, sector 02",
                    "Bad data · Cylinder 1, head 0*");
  press_and_expect ("ctrl+2 End Page_Down Right", "grid", "Sector map: track 2.1, sector 03",
                    "Good · Cylinder 2, head 1*");
  press_and_expect ("ctrl+5 Down Right", "grid", "Hex editor: track 2.1, sector 03", in_hex);
  fx_test_activate (window, "scope", "'revolutions'");
  press_and_expect ("ctrl+5 Right", "grid", "Revolutions side by side: track 2.1, sector 03", in_columns);
  /* After the data come its two check bytes. */
  press_and_expect ("ctrl+4 ctrl+Right", "image", "Track: track 2.1, sector 03", "32 cells: *CRC*");
  fx_test_window_destroy (window);
}

static void
assert_has_button (const GPtrArray *all, const char *name)
{
  for (guint i = 0; i < all->len; i++)
    {
      const FxAccessible *control = g_ptr_array_index (all, i);

      if (control->is_focusable && g_str_equal (control->role, "button") && strstr (control->name, name) != NULL)
        return;
    }
  g_error ("No button is named “%s”", name);
}

/* One of each kind that GTK leaves without a name. */
static void
test_buttons (void)
{
  static const char *const names[] = { "More Ways to Save", "Sector Map", "Track 0.0", "Mark",
                                       "On an edit",        "Bad data 1" };
  FxWindow *window = open_disk ();
  g_autoptr (GPtrArray) all = fx_test_atspi_list ();

  for (guint i = 0; i < G_N_ELEMENTS (names); i++)
    assert_has_button (all, names[i]);
  fx_test_window_destroy (window);
}

int
main (int argc, char **argv)
{
  fx_test_atspi_init (&argc, &argv);
  g_test_add_func ("/window/access/views", test_views);
  g_test_add_func ("/window/access/buttons", test_buttons);
  return fx_test_window_run ();
}
