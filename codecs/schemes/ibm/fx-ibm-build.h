/* From records to cells: what is common to all tracks, and the quick way for those whose sectors lie end to end. */
#pragma once

#include "codecs/schemes/ibm/fx-ibm-records.h"
#include "model/surface/fx-track.h"

/* Counts the work of building @tracks (FxIbmTrack), and fails as fx_load_charge() does. Their rates may yet be raised
 * by the factor @headroom. */
gboolean fx_ibm_tracks_charge (const GPtrArray *tracks, guint headroom, FxLoad *load, GError **error);

/* Evenly clocked cells that read back as the records say, with a revolution for each copy. It adds to the troubles
 * of each record, and @troubles gets all of those and the track's own. */
FxTrack *fx_ibm_track_build (FxIbmTrack *self, FxIbmTroubles *troubles);
/* Warns of the troubles of each record of @self by its number, and of those in @troubles that are the track's own. */
void fx_ibm_track_warn (const FxIbmTrack *self, FxIbmTroubles troubles, FxLoad *load, FxCylHead place);
