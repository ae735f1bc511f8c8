/* The parts of the SuperCard Pro format. */
#pragma once

#include "codecs/common/fx-reader.h"
#include "codecs/common/fx-recording.h"

#define FX_SCP_ID "scp"
#define FX_SCP_TICK_NS 25

/* What a file's header says about all of its tracks. */
typedef struct
{
  guint n_revolutions; /* A partial first one included. */
  guint tick;          /* In units of FX_SCP_TICK_NS. */
  gboolean cued;       /* Tracks start at the index. */
} FxScpShape;

/* One revolution of a file. */
typedef struct
{
  GBytes *words;
  guint32 index_time; /* As stored. */
  gint64 start;       /* Ticks from the index to where the first interval begins: zero or less. */
  gint64 period;
} FxScpTurn;

typedef enum
{
  FX_SCP_NO_HEADER = 1 << 0,
  FX_SCP_CUT_OFF = 1 << 1,
  FX_SCP_EMPTY_TURNS = 1 << 2,
  FX_SCP_NOT_CUED = 1 << 3,
  FX_SCP_WRONG_INDEX_TIME = 1 << 4,
} FxScpFault;

/* One track of a file. It becomes the track's origin. */
typedef struct
{
  GArray *turns;   /* FxScpTurn, without the empty ones. */
  guint n_partial; /* 1 if the first turn began after the index. */
  guint tick;
  guint32 splice; /* Ticks after the index, as stored. */
  gsize end;      /* The offset after its last byte. */
  gsize flux_size;
  FxScpFault faults;
} FxScpTrack;

/* Finds the revolutions, without reading their flux. */
FxScpTrack *fx_scp_track_parse (GBytes *file, gsize offset, const FxScpShape *shape);
void fx_scp_track_free (gpointer track);
/* Places each index among the flux. */
void fx_scp_track_measure (FxScpTrack *self, gboolean cued);
/* Takes over @self. */
FxTrack *fx_scp_track_build (FxScpTrack *self);

/* An array of FxScpTurn that holds @track in @shape. Only their words and index times are set. */
GArray *fx_scp_track_encode (const FxTrack *track, const FxScpShape *shape);
guint32 fx_scp_track_encode_splice (const FxTrack *track, const FxScpShape *shape);

/* Whatever follows the tracks, from @start: a timestamp, the footer's strings and the footer. */
void fx_scp_footer_load (FxLoad *load, gsize start);
/* Whether it wrote a footer. @is_new says that the disk did not come from an SCP file. */
gboolean fx_scp_footer_save (const FxDisk *disk, gboolean is_new, GByteArray *out);

#define FX_SCP_N_STRINGS 6
/* In the order of the footer. */
extern const FxProperty fx_scp_strings[FX_SCP_N_STRINGS];
