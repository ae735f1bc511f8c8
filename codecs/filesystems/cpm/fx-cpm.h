/* The file system “CP/M”. */
#pragma once

#include "model/volume/fx-file-system.h"

extern const FxFileSystem fx_file_system_cpm;
