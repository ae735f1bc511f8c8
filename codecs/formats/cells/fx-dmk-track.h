/* A DMK track: a table of the places of its ID marks, then its bytes as a controller would read them. */
#pragma once

#include "codecs/common/fx-reader.h"
#include "model/decode/fx-layout.h"

#define FX_DMK_TABLE_SIZE 128
#define FX_DMK_MAX_TRACK_SIZE 0x4000

/* Each FM byte is stored @fm_repeat times. It sets *@is_damaged if the table points to anything but IDs in order. */
FxTrack *fx_dmk_track_read (FxReader track, guint fm_repeat, gboolean *is_damaged);
/* The table and the bytes, padded in the final gap to at least @size. */
GByteArray *fx_dmk_track_write (const FxTrack *track, guint fm_repeat, gsize size);
