/* Cutting the captures of an A2R file into turns. */
#pragma once

#include "model/interfaces/fx-format.h"

typedef enum
{
  FX_A2R_NO_TURN = 1 << 0,
  FX_A2R_TOO_MANY_TURNS = 1 << 1,
  FX_A2R_BAD_SIGNALS = 1 << 2,
  FX_A2R_OTHER_HOLES = 1 << 3,
  FX_A2R_SOLVED_TWICE = 1 << 4,
} FxA2rFault;

typedef struct
{
  const guint8 *flux;
  guint32 size;
  const guint8 *signals; /* The tick of each, in 32 bits. */
  guint n_signals;       /* At most 255. */
  double tick_ns;
} FxA2rCapture;

/* @holes is the number of hard sectors that the file states. These add to *@faults, and the track may be empty. */
FxTrack *fx_a2r_read_captures (const GArray *captures, guint holes, FxLoad *load, FxA2rFault *faults);
FxTrack *fx_a2r_read_solved (const FxA2rCapture *capture, guint holes, FxA2rFault *faults);
