/* Running in another language, whichever locales the machine has. */
#pragma once

#include "tests/support/fx-test.h"

/* It writes 0,5 for a half. */
#define FX_TEST_LOCALE "fr_FR.UTF-8"

/* Compiles FX_TEST_LOCALE into the test's folder, which then serves as LOCPATH. */
void fx_test_make_locale (void);
/* Runs a shell command in the test's folder: in @language with decimal commas, or with NULL in the C locale. */
char *fx_test_run_in (const char *language, const char *command);
/* The test fails unless @command prints the catalogue's translation of @english in its place. */
void fx_test_assert_translated (const char *language, const char *command, const char *english);
/* Adds the test @prefix/LANGUAGE for each language of po/LINGUAS, which it is given as its data. */
void fx_test_add_for_languages (const char *prefix, GTestDataFunc test);
