/* The detector: finds the likeliest cells for the voted pulses, and estimates the clock and the channel with them. */
#pragma once

#include "model/decode/recovery/fx-viterbi.h"

typedef struct
{
  FxCells *cells;     /* The likeliest cells. */
  FxCurve *clock;     /* The map from the middle of a cell to its time in the reference revolution. */
  FxViterbiPath path; /* The transitions and soft decisions that the cells were made from. */
} FxDetectedCells;

/* Also refines @channel. @phase_gain is that of the clock in the first iteration. NULL if there are too few pulses, or
 * the work budget runs out. */
FxDetectedCells *fx_detected_cells_new (const FxConsensus *consensus, FxChannel *channel, float phase_gain);
void fx_detected_cells_free (FxDetectedCells *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (FxDetectedCells, fx_detected_cells_free)

/* The indexes of the transitions in @cells. */
FxRange fx_detected_cells_find_transitions (const FxDetectedCells *self, FxRange cells);
