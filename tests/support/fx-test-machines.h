/* What the tests of further schemes and their containers share. */
#pragma once

#include "tests/support/fx-test-files.h"
#include "tests/support/fx-test-tracks.h"

/* @size bytes of fx_test_bytes(). */
GByteArray *fx_test_random_file (gsize size);
/* Writes @file in the test's folder, and gives the path. */
char *fx_test_put_file (const char *name, const GByteArray *file);
void fx_test_assert_holds (const char *path, const GByteArray *expected);
/* What floptool makes of @path, as a file called @name. */
char *fx_test_floptool (const char *from, const char *to, const char *path, const char *name);
/* @disk saves as @file. */
void fx_test_assert_encodes (const FxDisk *disk, const char *format_id, const GByteArray *file);
/* The disk that comes back from a save, which must lose no content. */
FxDisk *fx_test_pass_through (const FxDisk *disk, const char *format_id, const char *name);
/* The cells of the best reading, from @cell on, are @expected, which is zeros and ones with any spaces. */
void fx_test_assert_cells (const FxTrack *track, guint32 cell, const char *expected);
/* Makes the common edits on the first track of a blank disk, as cells and as captured flux. */
void fx_test_edit_template (gconstpointer template_id);
