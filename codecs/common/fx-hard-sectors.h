/* Hard sectors in a capture. The drive gives an index pulse for every sector hole, and one for the index hole, which
 * lies half way between the last of them and the first. */
#pragma once

#include "model/surface/fx-disk.h"

/* The number of sector holes that the @count times between pulses show, or 0. Short captures need them in
 * nanoseconds, and *@spacing gets the time from one hole to the next. */
guint fx_hard_sectors_count (const double *lengths, guint count, double *spacing);
/* For the @count times between the pulses of exactly one turn, in any unit: the pulse of sector 0, or -1 if they do not
 * show holes. */
int fx_hard_sectors_find_first (const double *lengths, guint count);
/* Whether a drive would show @holes by its pulses. */
gboolean fx_hard_sectors_are_plausible (guint holes);
/* The pulses of the sector holes are numbered from 0, and that of the index hole is number @holes. */
guint32 fx_hard_sectors_get_pulse_angle (guint pulse, guint holes);

/* Takes over @track, which was cut at every pulse. If it shows holes, the result has them, and whole turns that start
 * at sector 0. Otherwise it is @track. */
FxTrack *fx_hard_sectors_join (FxTrack *track);
/* A track with holes, cut at every pulse and with no origin, over at least @min_turns. Any other comes back as it is.
 */
FxTrack *fx_hard_sectors_split (const FxTrack *track, guint min_turns);
/* Gives the media and all tracks the holes that most tracks have, or else @otherwise. */
void fx_hard_sectors_set_media (FxDisk *disk, guint otherwise);
