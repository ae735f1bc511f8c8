/* IBM tracks from containers that give each sector its own density. A track is a GPtrArray of runs, each an
 * FxIbmTrack of one density. */
#pragma once

#include "codecs/schemes/ibm/fx-ibm-records.h"

GPtrArray *fx_ibm_runs_new (void);
/* fx_ibm_track_add() on the last run, or on a new one if that has another scheme. */
FxIbmRecord *fx_ibm_runs_add (GPtrArray *runs, const FxScheme *scheme, guint rate, const guint8 *id);
/* Checks the rates and guesses the speed, for the runs of all @count @tracks, some of which may be NULL. It sets the
 * media, whose cylinders must be set already. */
gboolean fx_ibm_runs_set_media (GPtrArray *const *tracks, guint count, FxLoad *load, GError **error);
/* It warns of any trouble. */
FxTrack *fx_ibm_runs_build (const GPtrArray *runs, FxLoad *load, FxCylHead place);

/* The FM and MFM sectors of @track. */
GPtrArray *fx_ibm_list_both_densities (const FxTrack *track);
/* The controller's setting for @track in kbit/s, at 300 rpm if it is double density: 250, 500 or 1000. */
guint fx_ibm_measure_rate (const FxTrack *track);
/* How much of the sector's data to store: all of it, unless it is bad and runs into the next. */
guint32 fx_ibm_count_stored (const FxTrack *track, const FxSector *sector);
