/* Lets the schemes read a transcript, and decides which of its sectors can be believed. */
#pragma once

#include "model/recovery/fx-placement.h"

typedef struct
{
  const FxLayout *layout;
  const FxTrack *track;
  const FxConsensus *consensus;
  const FxChannel *channel;
  FxTranscript *transcript; /* Guesses that hold are left in its cells. */
} FxHearing;

/* Adds a repair, placed in every revolution, for each sector that the layout lacks or has wrong.
 * Gives the number of sectors that show in the transcript, sound or not. */
guint fx_hearing_hold (const FxHearing *self, GPtrArray *repairs);
