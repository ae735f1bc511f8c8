/* The shape of a FAT disk: from its boot sector, or else from the media byte that starts its table. */
#pragma once

#include "codecs/filesystems/fat/fx-fat-private.h"

/* fx-fat-boot.c. Detection gives a score as probe() does. */
guint fx_fat_detect (const FxDisk *disk, FatShape *shape);
/* Adds whole tracks, until there are @sectors. */
void fx_fat_map (const FatShape *shape, FxBlockMap *block_map, guint sectors);
/* Warns where the boot sector disagrees with itself, with the table or with the tracks. */
void fx_fat_check_parameters (FxVolume *volume);
FxDisk *fx_fat_format (const FxFileSystem *self, const FxDisk *disk, GError **error);
