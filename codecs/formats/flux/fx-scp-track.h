/* The tracks of a SuperCard Pro file. A track's revolutions are one run of intervals, so the first interval of each
 * begins at the last transition of the one before. */
#pragma once

#include "model/surface/fx-track.h"

/* What a file's header says about all of its tracks. */
typedef struct
{
  guint n_revolutions; /* A partial first one included. */
  guint tick;          /* In units of FX_SCP_TICK_NS. */
  gboolean cued;       /* Tracks start at the index. */
} FxScpShape;

typedef enum
{
  FX_SCP_NO_HEADER = 1 << 0,
  FX_SCP_CUT_OFF = 1 << 1,
  FX_SCP_EMPTY_TURNS = 1 << 2,
  FX_SCP_NOT_CUED = 1 << 3,
  FX_SCP_WRONG_INDEX_TIME = 1 << 4,
  FX_SCP_SHORT_FLUX = 1 << 5,
  FX_SCP_WRONG_NUMBER = 1 << 6,
  FX_SCP_OVERLAP = 1 << 7,
} FxScpFault;

/* One track of a file. It becomes the track's origin. */
typedef struct
{
  GArray *turns;   /* FxScpTurn, without the empty ones. */
  guint n_partial; /* 1 if the first turn began after the index. */
  guint tick;
  guint32 splice; /* Ticks after the index, as stored. */
  gsize start;    /* The offset of its header. */
  gsize header_end;
  gsize end; /* The offset after its last byte. */
  gsize flux_size;
  FxScpFault faults;
} FxScpTrack;

/* Finds the revolutions, without reading their flux. */
FxScpTrack *fx_scp_track_parse (GBytes *file, gsize offset, guint entry, const FxScpShape *shape);
void fx_scp_track_free (gpointer track);
/* Finds flux that runs into a header, into other flux or into the footer, which starts at @footer. @tracks has an
 * element for each entry of the table of @file, which may be NULL. */
void fx_scp_tracks_check_overlaps (FxScpTrack *const *tracks, const guint8 *file, gsize footer);
/* Places each index among the flux. */
void fx_scp_track_measure (FxScpTrack *self, gboolean cued);
/* Takes over @self. */
FxTrack *fx_scp_track_build (FxScpTrack *self);

/* An array of FxScpTurn that holds @track in @shape. Only their words and index times are set. */
GArray *fx_scp_track_encode (const FxTrack *track, const FxScpShape *shape);
guint32 fx_scp_track_encode_splice (const FxTrack *track, const FxScpShape *shape);
