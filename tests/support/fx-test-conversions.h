/* The promise of a save: either it reports a loss of content, or the file opens as the same disk. */
#pragma once

#include "tests/support/fx-test.h"

/* Saves @disk to a real file, opens that with no hints, and fails the test if the promise is broken. The outcome is
 * logged under @label. It gives whether the disk was saved with no loss of content. */
gboolean fx_test_check_conversion (const FxDisk *disk, const FxFormat *format, const char *label);
/* The same for every format that suits @disk in a thorough run, and otherwise for one that @seed and @label choose. */
void fx_test_check_conversions (const FxDisk *disk, guint32 seed, const char *label);
