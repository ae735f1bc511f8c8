/* The likeliest cells of a stretch of track, with the clock and the distortion that explain them. */
#pragma once

#include "model/recovery/fx-trellis.h"

typedef struct
{
  FxCells *cells;
  FxCurve *clock; /* From the middle of a cell to its time in the reference revolution. */
  FxPath path;
} FxTranscript;

/* Improves @channel by what it sees. @agility is that of the first pass's clock. NULL if there is too little. */
FxTranscript *fx_transcript_new (const FxConsensus *consensus, FxChannel *channel, float agility);
void fx_transcript_free (FxTranscript *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (FxTranscript, fx_transcript_free)

/* The indexes of the transitions in @cells. */
FxRange fx_transcript_find_transitions (const FxTranscript *self, FxRange cells);
