/* Tracks as a logic analyser would export them. */
#pragma once

#include "model/surface/fx-disk.h"

/* Starts the comment in which a file answers the loader's guesses. */
#define FX_CSV_HINTS "Fluxlens:"

/* A row for each change of the read, index, step, direction and side lines. Tracks between cylinders and heads above 1
 * are left out. These fail if there is no flux, or too much to read back. */
GBytes *fx_csv_write_disk (const FxDisk *disk, GCancellable *cancellable, GError **error);
/* One track, wherever it lies. One between cylinders reads back on the cylinder outside it. */
GBytes *fx_csv_write_track (const FxTrack *track, FxCylHead place, GError **error);
