/* What lies between the table of a SuperCard Pro file and its first track. */
#pragma once

#include "codecs/common/fx-reader.h"

/* Keeps @block with the disk. @splices gets the write splice of each entry, if the block has them. */
void fx_scp_extension_load (FxLoad *load, FxReader block, guint32 *splices);
/* Appends the block to @out, which ends with the table. */
void fx_scp_extension_save (const FxDisk *disk, const guint32 *splices, GByteArray *out);
