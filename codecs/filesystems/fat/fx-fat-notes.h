/* What the fields of a FAT boot sector, allocation table and directory mean. */
#pragma once

#include "codecs/filesystems/fat/fx-fat-private.h"

/* fx-fat-notes.c */
void fx_fat_annotate (const FxFileSystem *self, const FxVolume *volume, FxRange bytes, FxOwner owner, GArray *notes);
