/* The made-up files on the sample disks. */
#pragma once

#include "model/surface/fx-disk.h"

/* Each takes over @disk, and gives it back with a file system and files. They fail only if its tracks do not suit. */
FxDisk *fx_sample_add_pc_files (FxDisk *disk, GError **error);
FxDisk *fx_sample_add_cpc_files (FxDisk *disk, GError **error);
