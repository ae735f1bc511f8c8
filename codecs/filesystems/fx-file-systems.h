/* The file systems, for the registry. */
#pragma once

#include "model/volume/fx-file-system.h"

extern const FxFileSystem fx_file_system_cpm;
extern const FxFileSystem fx_file_system_fat12;
extern const FxFileSystem fx_file_system_fds;
extern const FxFileSystem fx_file_system_os8;
