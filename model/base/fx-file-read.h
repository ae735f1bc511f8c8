/* Brings a whole file into memory. It is read, not mapped: a file may change or shrink while its disk is open. */
#pragma once

#include "model/base/fx-base.h"

/* It refuses a file over FX_MAX_FILE_SIZE, and anything but an ordinary file. It fails with FX_ERROR_NO_MEMORY if the
 * file does not fit in memory. */
GBytes *fx_file_read (GFile *file, GCancellable *cancellable, GError **error);
