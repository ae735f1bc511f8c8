/* Decodes a disk's tracks in a thread, and then lists its files in one. It belongs to the main thread. */
#pragma once

#include "model/volume/fx-volume.h"

/* The signal "decoded" says that more tracks are decoded, and "listed" that the listing has ended. */
#define FX_TYPE_DISK_DECODER (fx_disk_decoder_get_type ())
G_DECLARE_FINAL_TYPE (FxDiskDecoder, fx_disk_decoder, FX, DISK_DECODER, GObject)

FxDiskDecoder *fx_disk_decoder_new (void);
/* Abandons the disk before. The workers hold no reference to the decoder, so freeing it never waits for them. */
void fx_disk_decoder_start (FxDiskDecoder *self, const FxDisk *disk);
/* For a disk that is already decoded and listed. @volume is NULL if it has no file system. */
void fx_disk_decoder_set_volume (FxDiskDecoder *self, const FxVolume *volume);

gboolean fx_disk_decoder_is_decoding (FxDiskDecoder *self);
/* TRUE from the start until the disk is listed. */
gboolean fx_disk_decoder_is_listing (FxDiskDecoder *self);
/* The last listing that was finished, or NULL if that found no file system. */
const FxVolume *fx_disk_decoder_get_volume (FxDiskDecoder *self);

/* Whether every track has its layout. Any thread may ask. */
gboolean fx_disk_is_decoded (const FxDisk *disk);
