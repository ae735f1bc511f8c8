/* What a head and its amplifier make of a track, and what they leave on it.
 * After "The new floppy subsystem" (MAME), 2.2 and 2.3.2.3. */
#pragma once

#include "model/surface/fx-disk.h"

/* The read amplifier's limits, as angles. */
typedef struct
{
  double closest; /* Transitions nearer than this to a neighbour are filtered out. */
  double quiet;   /* Noise sets in between this and a quarter as long again after a transition. */
  guint32 blind;  /* The head has not settled before this angle. */
} FxAmplifier;

/* The amplifier of a drive that suits @track, which may be NULL, at a turn of @duration nanoseconds. */
FxAmplifier fx_amplifier_for_track (const FxMedia *media, const FxTrack *track, guint64 duration);

/* The pulses of one turn. */
FxFlux *fx_head_read (const FxAmplifier *amplifier, const FxTrack *track, guint revolution, GRand *random);
/* Replaces @angles, which may run past the index, with @cells spread evenly over them. They are angles of
 * @revolution, and the same spot is written in the others. Damaged zones stay as they are. */
FxTrack *fx_head_write (const FxTrack *track, guint revolution, FxRange angles, const FxCells *cells, guint64 duration);
