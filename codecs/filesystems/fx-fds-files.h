/* The file system “Famicom Disk System”. */
#pragma once

#include "model/volume/fx-file-system.h"

extern const FxFileSystem fx_file_system_fds;
