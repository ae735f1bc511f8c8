/* Text that would do harm if it were taken for markup, for JSON or for codes to a terminal. */
#pragma once

#include "tests/support/fx-test.h"

/* It can be a file's name. The escape would clear a terminal, and U+200B cannot be seen. */
#define FX_ODD_TEXT "<b>&amp;\"'_%s \x1b[2J\xff\xe2\x80\x8b."
#define FX_ODD_SHOWN "<b>&amp;\"'_%s \\x1B[2J\\xFF\\xE2\\x80\\x8B."
/* The same bytes as an IMD's comment, which is in code page 437. */
#define FX_ODD_COMMENT "<b>&amp;\"'_%s \\x1B[2J\u00a0ΓÇï."
/* A short name on the disk, which begins with a tag. */
#define FX_ODD_FILE "<I>&\"\\x1B\\x07X.TXT"

/* Saves an IMD of a PC disk whose comment is FX_ODD_TEXT, and which has FX_ODD_FILE of @size. Its name is FX_ODD_TEXT
 * and then @suffix. It gives the path. */
char *fx_test_save_odd_disk (const char *suffix, int size);
/* Valid UTF-8, with no control code but the ends of lines. @text may be NULL. */
void fx_test_assert_plain (const char *text);
