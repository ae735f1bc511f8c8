/* From the layout of any track to records. */
#pragma once

#include "codecs/schemes/ibm/fx-ibm-records.h"
#include "model/surface/fx-track.h"

/* The sectors in the track's main scheme, with offsets. There may be none. If the track has zones, call
 * fx_track_to_revolutions() first. */
FxIbmTrack *fx_ibm_track_describe (const FxTrack *track, FxIbmKeep keep);
/* The sectors that it describes, from the track's layout. */
GPtrArray *fx_ibm_list_sectors (const FxTrack *track);
/* What a controller reads from the start of the sector's data, which it must have, for any number of bytes. */
void fx_ibm_read_on (const FxTrack *track, const FxSector *sector, guint8 *bytes, guint32 count);
