/* Chase decoding: lists the next likeliest readings of a sector, by flipping its least reliable decisions. */
#pragma once

#include "model/decode/recovery/fx-detector.h"
#include "model/interfaces/fx-sector.h"

#define FX_MAX_CHASE_DECISIONS 10
#define FX_MAX_FLIP_PATTERNS 32

typedef struct
{
  FxSoftDecision least_reliable[FX_MAX_CHASE_DECISIONS]; /* The decisions with the smallest margins, smallest first. */
  guint n_least_reliable;
  float expected_errors;                       /* How many of the sector's decisions are expected to be wrong. */
  float untested_errors;                       /* How many of those errors no flip pattern can correct. */
  guint16 flip_patterns[FX_MAX_FLIP_PATTERNS]; /* Each is a mask over least_reliable. The likeliest is first. */
  guint n_flip_patterns;
  gboolean is_truncated; /* There were more flip patterns than the list holds. */
} FxChase;

/* Collects the soft decisions in the records of @sector that have a bit in @records. Adding @offset to a cell of the
 * sector gives a cell of @detected. Only flip patterns that cost at most @margin are listed. */
FxChase fx_chase_make (const FxDetectedCells *detected, const FxSector *sector, gint64 offset, guint records,
                       float margin);
/* Applies flip pattern number @pattern to @cells. A second call undoes the first. */
void fx_chase_toggle (const FxChase *self, guint pattern, FxCells *cells);
