/* Runs the schemes over the detected cells, and decides which of the sectors that they find to accept. */
#pragma once

#include "model/decode/recovery/fx-placement.h"

typedef struct
{
  const FxLayout *layout;       /* What has been decoded so far. */
  const FxTrack *track;         /* The track that the layout belongs to. */
  const FxConsensus *consensus; /* The voted pulses that the cells were detected from. */
  const FxChannel *channel;     /* The channel model, as detection left it. */
  FxDetectedCells *detected;    /* A flip pattern that makes a sector pass stays applied to these cells. */
} FxVerifier;

/* Adds to @repairs a repair, placed in every revolution, for each accepted sector that the layout lacks or has wrong.
 * Gives the number of sectors found that have a good ID or good data. */
guint fx_recovery_verify_sectors (const FxVerifier *self, GPtrArray *repairs);
