/* Aligns one revolution with another, pulse by pulse. It needs no clock, so it works where no PLL can lock. */
#pragma once

#include "model/decode/recovery/fx-curve.h"
#include "model/decode/recovery/fx-timeline.h"

/* A part of one revolution that is aligned with the reference revolution without a break. */
typedef struct
{
  guint revolution; /* The index of the revolution. */
  FxTimeSpan span;  /* The part that it covers, in the reference revolution's times. */
  FxCurve *map;     /* The time map from the reference revolution's times to this revolution's. */
} FxAlignedPass;

/* How many pulses on each side a time map is averaged over. */
#define FX_TIME_MAP_STIFFNESS 24

/* A GArray of FxAlignedPass that owns their maps. Its first element is @span of the @reference revolution itself. */
GArray *fx_aligned_passes_new (guint reference, FxTimeSpan span);
/* Adds a pass for each part of the reference span that can be found in @revolution. */
void fx_aligned_passes_add_revolution (GArray *passes, const FxTimeline *timeline, guint revolution);
