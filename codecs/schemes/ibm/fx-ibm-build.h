/* From records to cells: what is common to all tracks, and the quick way for those whose sectors lie end to end. */
#pragma once

#include "codecs/schemes/ibm/fx-ibm-records.h"
#include "model/surface/fx-track.h"

/* Counts the work of building @tracks (FxIbmTrack), and fails as fx_load_charge() does. Their rates may yet be raised
 * by the factor @headroom. */
gboolean fx_ibm_tracks_charge (const GPtrArray *tracks, guint headroom, FxLoad *load, GError **error);

/* Evenly clocked cells that read back as the records say, with a revolution for each copy. */
FxTrack *fx_ibm_track_build (const FxIbmTrack *self, FxIbmTroubles *troubles);
void fx_ibm_warn (FxLoad *load, FxCylHead place, FxIbmTroubles troubles);
