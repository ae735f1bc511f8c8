/* One KryoFlux stream file, which holds one track. */
#pragma once

#include "codecs/common/fx-recording.h"

#define FX_KRYOFLUX_ID "kryoflux"

typedef enum
{
  FX_KRYOFLUX_CUT_OFF = 1 << 0,
  FX_KRYOFLUX_LOST_DATA = 1 << 1,
  FX_KRYOFLUX_BAD_CLOCK = 1 << 2,
  FX_KRYOFLUX_CLOCKS_DISAGREE = 1 << 3,
  FX_KRYOFLUX_NO_TURN = 1 << 4,
  FX_KRYOFLUX_TOO_MANY_TURNS = 1 << 5,
  FX_KRYOFLUX_UNREADABLE = 1 << 6,
  FX_KRYOFLUX_BAD_INDEX = 1 << 7,
  FX_KRYOFLUX_SHORT_BLOCK = 1 << 8,
} FxKryofluxFault;

/* Whether @bytes begin as the streams of a KryoFlux do. */
gboolean fx_kryoflux_stream_identify (GBytes *bytes);
/* The track is empty if the stream has no flux. */
FxTrack *fx_kryoflux_stream_read (GBytes *bytes, FxKryofluxFault *faults);
GBytes *fx_kryoflux_stream_write (const FxTrack *track);
/* The steps for each cylinder that a @stream states, or 0. Only Fluxlens writes them. */
guint fx_kryoflux_stream_get_steps (GBytes *stream);
GBytes *fx_kryoflux_stream_with_steps (GBytes *stream, guint steps);
