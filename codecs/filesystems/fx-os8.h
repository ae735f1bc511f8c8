/* The file system “OS/8”. */
#pragma once

#include "model/volume/fx-file-system.h"

extern const FxFileSystem fx_file_system_os8;
