/* The promise of a save: either it reports a loss of content, or the file opens as the same disk. */
#pragma once

#include "tests/support/fx-test.h"

/* Saves @disk to a real file, opens that with no hints, and fails the test if the promise is broken. The outcome is
 * logged under @label. It gives whether the disk was saved with no loss of content. */
gboolean fx_test_check_conversion (const FxDisk *disk, const FxFormat *format, const char *label);
