/* Plays a disk as a drive would, on a Shugart cable whose lines are active low. */
#pragma once

#include "model/surface/fx-disk.h"
#include "model/surface/fx-track.h"

/* A row for each change of the read, index, step, direction and side lines. Tracks between cylinders and heads above 1
 * are left out. These fail if there is no flux, or too much to read back. */
GBytes *fx_csv_write_disk (const FxDisk *disk, GCancellable *cancellable, GError **error);
/* One track, wherever it lies. One between cylinders reads back on the cylinder outside it. */
GBytes *fx_csv_write_track (const FxTrack *track, FxCylHead place, GError **error);
