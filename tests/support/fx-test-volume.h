/* What the tests of file systems share. */
#pragma once

#include "model/volume/fx-volume-edit.h"
#include "tests/support/fx-test.h"

/* These fail the test on an error. fx_test_volume() takes over @disk. */
FxDisk *fx_test_template (const char *id);
FxVolume *fx_test_volume (FxDisk *disk);
FxVolume *fx_test_open_volume (const char *path);
const FxEntry *fx_test_entry (const FxVolume *volume, const char *path);
/* Puts the volume of @disk, which it takes over, in the place of *@volume. */
void fx_test_follow (FxVolume **volume, FxDisk *disk);

/* A file of @size holds fx_test_bytes (size, size). A size below 0 makes a folder. */
FxDisk *fx_test_try_put (const FxVolume *volume, const char *path, int size, GError **error);
void fx_test_put (FxVolume **volume, const char *path, int size);
void fx_test_move (FxVolume **volume, const char *path, const char *new_path);
void fx_test_delete (FxVolume **volume, const char *path);
/* Overwrites bytes by their offset in the file system's own order of sectors. */
void fx_test_patch (FxVolume **volume, guint32 offset, const char *hex);
/* A copy of @disk in which the sector has a wrong check. */
FxDisk *fx_test_spoil (const FxDisk *disk, guint cylinder, guint head, guint number);

/* Writes such a file in the test's folder, and gives its path. */
char *fx_test_write_host_file (const char *name, int size);
void fx_test_assert_host_file (const char *path, int size);
void fx_test_assert_file (const FxVolume *volume, const char *path, int size);
/* Such as "A.TXT DIR/ DIR/B.TXT (GONE.TXT)", with deleted entries in brackets. */
void fx_test_assert_listing (const FxVolume *volume, const char *expected);
void fx_test_assert_warning (const FxVolume *volume, const char *part);
/* Clears *@error, which must have @code. */
void fx_test_assert_no_disk (const FxDisk *disk, GError **error, FxError code);
/* The note at @offset of the sector's data, as "Name: explanation". */
void fx_test_assert_note (const FxVolume *volume, FxCylHead place, guint number, guint32 offset, const char *expected);
/* How many bytes of sector data differ. */
guint fx_test_count_changes (const FxVolume *a, const FxVolume *b);
