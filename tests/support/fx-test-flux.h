/* What the tests of cell and flux containers share. */
#pragma once

#include "codecs/common/fx-reader.h"
#include "tests/support/fx-test.h"

/* The guint32 intervals of a jittered turn of 9 × 512 bytes that lasts 200 ms, in ticks of @tick_ns. */
GArray *fx_test_intervals (FxCylHead place, double tick_ns, guint32 seed);
/* Both ends are the same, and what lies between is a few bytes' worth at most. */
void fx_test_assert_local_change (const GArray *before, const GArray *after);

/* @track, or the one at @place, holds the sectors that fx_test_track() makes for @made_for. */
void fx_test_assert_made_for (const FxTrack *track, FxCylHead made_for, guint n_sectors, guint32 size);
void fx_test_assert_track (const FxDisk *disk, FxCylHead place, FxCylHead made_for, guint n_sectors, guint32 size);
/* @disk reads as fx_test_disk() does. */
void fx_test_assert_disk (const FxDisk *disk, guint cylinders, guint heads);
/* floptool turns @path into the sectors of fx_test_disk (80, 2). */
void fx_test_assert_floptool_reads (const char *path, const char *floptool_format);

/* A disk with @track, which it takes over, as its only one. */
FxDisk *fx_test_disk_of (FxTrack *track);
/* With the last byte of sector 3 on track 0.0 changed. */
FxDisk *fx_test_change_byte (const FxDisk *disk);
/* One track, where bytes 100 to 199 of sector 2 lie under a weak zone. */
FxDisk *fx_test_weak_disk (void);
void fx_test_assert_weak (const FxDisk *disk);

FxImage *fx_test_load_array (const char *name, const GByteArray *file);
void fx_test_assert_refused (const char *name, const GByteArray *file, FxError code);
/* The main file that @disk saves as. */
GByteArray *fx_test_encode (const FxDisk *disk, const char *format_id, const char *name);
/* @file opens without a warning, and saves as the same bytes. */
void fx_test_assert_resaves (const char *name, const GByteArray *file);
/* Cut short or with bytes changed, @file either fails with a message, or opens and saves. */
void fx_test_damage (const char *name, const GByteArray *file, guint header_size);
