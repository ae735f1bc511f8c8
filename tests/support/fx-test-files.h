/* What the tests of sector containers share. */
#pragma once

#include "tests/support/fx-test-flux.h"

GByteArray *fx_test_read_array (const char *path);

/* Saving the image in its own format gives @file, and loses nothing. */
void fx_test_assert_saves_as (const FxImage *image, const GByteArray *file);
/* A copy of @disk with one byte of a sector on track 0.0 changed, as the window does it. */
FxDisk *fx_test_poke (const FxDisk *disk, guint number, guint32 offset, guint8 byte);
/* The same surface as noisy flux, with nothing left of the file that its tracks came from. */
FxDisk *fx_test_capture_disk (const FxDisk *disk);
/* The sectors of fx_test_disk(), in order. */
GByteArray *fx_test_flat (guint cylinders, guint heads);
