/* Between the surface of a side and the packed blocks that an image has of it. */
#pragma once

#include "codecs/schemes/fx-fds.h"
#include "model/surface/fx-disk.h"
#include "model/surface/fx-track.h"

FxTrack *fx_fds_side_unpack (const guint8 *bytes, gsize size, gboolean has_crcs, FxFdsFaults *faults);
/* Appends the side, without padding. */
void fx_fds_side_pack (const FxTrack *track, gboolean has_crcs, GByteArray *out);
/* Takes over @track. */
void fx_fds_set_side (FxDisk *disk, guint side, FxTrack *track);
