/* Flippy disks. The back of one was written by head 0, with the disk turned over. A drive that reads it with head 1
 * meets its transitions in the opposite order. */
#pragma once

#include "model/interfaces/fx-format.h"

/* Whether @track has good sectors when it is read backwards, and none as it is. */
gboolean fx_flippy_is_backwards (const FxTrack *track);
/* Gives @disk, as @format loaded it, with side 1 turned round if it runs backwards. */
FxDisk *fx_flippy_from_file (const FxDisk *disk, const FxFormat *format, FxLoad *load, GError **error);
/* Turns side 1 back for the format that @disk came from. Any other gets it the way that it reads. */
FxDisk *fx_flippy_to_file (const FxDisk *disk, const FxFormat *format);
