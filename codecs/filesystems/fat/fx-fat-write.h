/* Changing the files and folders of a FAT12 disk. */
#pragma once

#include "codecs/filesystems/fat/fx-fat-private.h"

/* fx-fat-write.c */
gboolean fx_fat_write (const FxFileSystem *self, FxVolumeChange *change, const FxEntry *old, const FxNewFile *file,
                       GError **error);
gboolean fx_fat_rename (const FxFileSystem *self, FxVolumeChange *change, const FxEntry *entry, const FxEntry *folder,
                        const char *name, GError **error);
gboolean fx_fat_remove (const FxFileSystem *self, FxVolumeChange *change, const FxEntry *entry, GError **error);
