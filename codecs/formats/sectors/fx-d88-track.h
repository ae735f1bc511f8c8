/* One track of a D88 disk: its sectors end to end, each with a header of its own. */
#pragma once

#include "codecs/common/fx-reader.h"

typedef enum
{
  FX_D88_CUT = 1 << 0,           /* The sectors run past the track's room. */
  FX_D88_WRONG_LENGTHS = 1 << 1, /* Size codes were used in place of stored lengths. */
  FX_D88_WRONG_COUNTS = 1 << 2,  /* The headers disagree about the number of sectors. */
  FX_D88_UNCLAIMED = 1 << 3,     /* More sectors follow than the count allows. */
  FX_D88_ODD_STATUS = 1 << 4,    /* A status is none of those that describe a sector. */
  FX_D88_SHARED = 1 << 5,        /* An earlier track has the same offset. */
} FxD88Faults;

/* Whether @room goes on with what may be the header of a sector. */
gboolean fx_d88_track_is_plausible (const FxReader *room);

/* Adds the sectors in @room to @runs, and moves @room past the bytes that are worth keeping. It warns of single
 * sectors, and gives the faults of the track. */
FxD88Faults fx_d88_track_read (FxReader *room, guint rate, GPtrArray *runs, FxLoad *load, FxCylHead place);

/* @stored is what the track was read from, if anything. */
void fx_d88_track_write (const FxTrack *track, FxReader stored, GByteArray *out);
