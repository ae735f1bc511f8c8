/* A file may arrange its tracks otherwise than the disk does: by the drive's steps, with one side backwards, or with a
 * spiral's sides as cylinders. Loaders and writers see only the file's arrangement. */
#pragma once

#include "model/interfaces/fx-format.h"

/* The disk that the tracks of @load make up. */
FxDisk *fx_arrangement_from_file (FxLoad *load, const FxFormat *format, GError **error);
/* The disk to hand to the writer of @format. */
FxDisk *fx_arrangement_to_file (const FxDisk *disk, const FxFormat *format);
