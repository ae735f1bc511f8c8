/* Changing the files of a CP/M directory. */
#pragma once

#include "codecs/filesystems/cpm/fx-cpm-private.h"

/* fx-cpm-write.c */
char *fx_cpm_suggest_name (const FxFileSystem *self, const FxVolume *volume, const char *host_name);
gboolean fx_cpm_write (const FxFileSystem *self, FxVolumeChange *change, const FxEntry *old, const FxNewFile *file,
                       GError **error);
gboolean fx_cpm_rename (const FxFileSystem *self, FxVolumeChange *change, const FxEntry *entry, const FxEntry *folder,
                        const char *name, GError **error);
gboolean fx_cpm_remove (const FxFileSystem *self, FxVolumeChange *change, const FxEntry *entry, GError **error);
