/* The parts of the SuperCard Pro format. */
#pragma once

#include "codecs/common/fx-reader.h"
#include "codecs/common/fx-recording.h"

#define FX_SCP_ID "scp"
#define FX_SCP_TICK_NS 25

/* One revolution of a file. */
typedef struct
{
  GBytes *words;
  guint32 index_time; /* As stored. */
  gint64 start;       /* Ticks from the index to where the first interval begins: zero or less. */
  gint64 period;
} FxScpTurn;

#define FX_SCP_N_STRINGS 6
