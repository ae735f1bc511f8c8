/* The other ways in which a sector's cells could be read, the likeliest first. */
#pragma once

#include "model/fx-sector.h"
#include "model/recovery/fx-transcript.h"

#define FX_MAX_DOUBTS 10
#define FX_MAX_RIVALS 32

typedef struct
{
  FxDoubt closest[FX_MAX_DOUBTS];
  guint n_closest;
  float errors;                  /* How many decisions are expected to be wrong. */
  float unlisted;                /* The share of those that no rival tries. */
  guint16 rivals[FX_MAX_RIVALS]; /* Each has a bit for the closest decisions that it reverses. */
  guint n_rivals;
  gboolean has_more; /* There are too many rivals to list. */
} FxDoubts;

/* Weighs the records of @sector that have a bit in @records. Its cells are those of @transcript, less @offset.
 * The rivals cost at most @margin more than the transcript. */
FxDoubts fx_doubts_weigh (const FxTranscript *transcript, const FxSector *sector, gint64 offset, guint records,
                          float margin);
/* Reverses the decisions of a rival in @cells. Doing so again puts them back. */
void fx_doubts_reverse (const FxDoubts *self, guint rival, FxCells *cells);
