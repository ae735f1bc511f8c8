#include "tests/support/fx-test-shell.h"

char *
fx_test_shell (const char *format, ...)
{
  g_autofree char *folder = fx_test_path (".");
  g_autofree char *commands = NULL;
  g_autofree char *script = NULL;
  va_list arguments;

  va_start (arguments, format);
  commands = g_strdup_vprintf (format, arguments);
  va_end (arguments);
  /* The trace says which command failed. */
  script = g_strdup_printf ("cd '%s'; set -ex; %s", folder, commands);
  return fx_test_run ("sh", "-c", script, NULL);
}

void
fx_test_expect_shell (const char *commands, const char *expected)
{
  g_autofree char *output = fx_test_shell ("%s", commands);

  g_assert_cmpstr (output, ==, expected);
}
