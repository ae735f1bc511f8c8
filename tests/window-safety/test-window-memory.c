/* In the real window: a capture that does not fit in memory fails in its own tab, and harms no other. */
#include "tests/support/fx-test-shell.h"
#include "tests/support/fx-test-window.h"

#include <sys/resource.h>
#include <unistd.h>

/* This is enough to read the capture, but leaves too little to decode it and keep the window working. */
#define ALLOWANCE (330 * FX_MIB)

static gsize
measure_address_space (void)
{
  g_autofree char *pages = NULL;

  g_assert_true (g_file_get_contents ("/proc/self/statm", &pages, NULL, NULL));
  return g_ascii_strtoull (pages, NULL, 10) * sysconf (_SC_PAGESIZE);
}

static void
set_limit (rlim_t size)
{
  struct rlimit limit;

  g_assert_no_errno (getrlimit (RLIMIT_AS, &limit));
  limit.rlim_cur = MIN (size, limit.rlim_max);
  g_assert_no_errno (setrlimit (RLIMIT_AS, &limit));
}

static void
open_in_new_tab (FxWindow *window, const char *name)
{
  g_autofree char *path = fx_test_path (name);
  g_autoptr (GFile) file = g_file_new_for_path (path);

  fx_window_open (window, file);
}

static void
assert_does_not_fit (FxWindow *window, const char *name)
{
  g_autofree char *message = g_strconcat (name, ": There is not enough memory for this file", NULL);

  open_in_new_tab (window, name);
  FX_TEST_WAIT (fx_test_find_label (window, message) != NULL);
  g_assert_null (fx_tab_get_document (fx_window_get_tab (window)));
  fx_test_input ("key ctrl+w");
  FX_TEST_WAIT (fx_tab_get_document (fx_window_get_tab (window)) != NULL);
}

static void
check_edit_survives (void)
{
  g_autoptr (FxDisk) disk = fx_test_disk (3, 1);
  g_autofree char *path = fx_test_save (disk, "edsk", "edited.dsk");
  g_autofree guint8 *expected = fx_test_bytes (fx_test_seed (fx_cyl_head (1, 0), 2), 512);
  FxWindow *window = fx_test_window_new (path);
  FxDocument *document = fx_test_wait_for_document (window);
  g_autoptr (FxImage) saved = NULL;
  const FxSector *sector;

  fx_test_expect_shell ("\"$FX_CLI\" new pc-1440 a.img && \"$FX_CLI\" convert a.img large.scp 2>/dev/null && "
                        "printf SCP >vast.scp && truncate -s 1G vast.scp",
                        "");
  fx_test_activate (window, "go-to", "'1.0.2'");
  fx_test_input ("type 41");
  FX_TEST_WAIT (fx_test_sector (fx_document_get_disk (document), 1, 0, 2)->values.data[0] == 0x41);
  expected[0] = 0x41;

  set_limit (measure_address_space () + ALLOWANCE);
  assert_does_not_fit (window, "vast.scp");
  assert_does_not_fit (window, "large.scp");
  g_assert_true (fx_tab_get_document (fx_window_get_tab (window)) == document);
  g_assert_true (fx_document_is_modified (document));
  fx_test_activate (window, "save", NULL);
  FX_TEST_WAIT (!fx_document_is_modified (document));
  set_limit (RLIM_INFINITY);

  saved = fx_test_open (path);
  sector = fx_test_sector (saved->disk, 1, 0, 2);
  g_assert_cmpmem (sector->values.data, sector->values.size, expected, 512);
  g_assert_cmpint (fx_sector_get_state (sector), ==, FX_SECTOR_GOOD);

  open_in_new_tab (window, "large.scp");
  g_assert_cmpuint (fx_document_get_disk (fx_test_wait_for_document (window))->slots->len, ==, 160);
  fx_test_window_destroy (window);
}

static void
test_edit_survives (void)
{
#ifdef __SANITIZE_ADDRESS__
  const gboolean is_sanitized = TRUE;
#else
  const gboolean is_sanitized = FALSE;
#endif

  if (is_sanitized)
    g_test_skip ("AddressSanitizer cannot run in a limited address space");
  else
    check_edit_survives ();
}

int
main (int argc, char **argv)
{
  fx_test_window_init (&argc, &argv);
  g_test_add_func ("/window-memory/edit-survives", test_edit_survives);
  return fx_test_window_run ();
}
