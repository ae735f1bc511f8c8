/* Setting up and looking at files with the shell's own tools. */
#pragma once

#include "tests/support/fx-test.h"

/* Runs commands in the test's folder, and gives their standard output. The test fails if any of them does. */
char *fx_test_shell (const char *format, ...) G_GNUC_PRINTF (1, 2);
/* The test also fails unless they print exactly @expected. */
void fx_test_expect_shell (const char *commands, const char *expected);
