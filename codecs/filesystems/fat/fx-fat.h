/* The file system “FAT12”. */
#pragma once

#include "model/volume/fx-file-system.h"

extern const FxFileSystem fx_file_system_fat12;
