/* Where each track lay in the file that it came from, so that what no edit has touched is saved as it was. */
#pragma once

#include "codecs/common/fx-reader.h"
#include "model/interfaces/fx-format.h"

/* Puts @track, which it takes over, on the disk. It was made from @bytes of the file. */
void fx_original_bytes_add (FxLoad *load, const FxFormat *format, FxCylHead place, FxTrack *track, FxRange bytes);
/* Call it last, when the disk is complete. */
void fx_original_bytes_finish (FxLoad *load, const FxFormat *format);

/* The bytes that @track was made from. There are none if it came from elsewhere, or in the second if it has changed. */
FxReader fx_original_bytes_get (const FxTrack *track, const FxFormat *format);
FxReader fx_original_bytes_get_pristine (const FxTrack *track, const FxFormat *format);
/* The same for bytes that name their own place, so that the track must not have moved either. */
FxReader fx_original_bytes_get_in_place (const FxSlot *slot, const FxFormat *format);
/* The whole file that @track came from. */
FxReader fx_original_bytes_get_file (const FxTrack *track, const FxFormat *format);

/* If nothing has changed since the disk was loaded, saves the very file that it came from and is TRUE. */
gboolean fx_original_bytes_save (FxSave *save, const FxFormat *format);

/* The disk's metadata under @key, which may be none. */
FxReader fx_original_bytes_get_metadata (const FxDisk *disk, const char *key);
static inline void
fx_original_bytes_put (GByteArray *out, FxReader bytes)
{
  g_byte_array_append (out, bytes.data, bytes.size);
}
