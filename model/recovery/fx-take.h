/* Lines one revolution up with another, pulse by pulse. It needs no clock, so it works where no PLL can lock. */
#pragma once

#include "model/recovery/fx-curve.h"
#include "model/recovery/fx-timeline.h"

/* One pass of the head over a stretch of track, unbroken. */
typedef struct
{
  guint revolution;
  FxSpell spell; /* What it covers, in the times of the reference revolution. */
  FxCurve *map;  /* From those times to its own. */
} FxTake;

/* How many pulses on each side a take's map is averaged over. */
#define FX_TAKE_STIFFNESS 24

/* A GArray of FxTake that frees their maps. Its first is the @reference revolution itself, over @spell. */
GArray *fx_takes_new (guint reference, FxSpell spell);
/* Adds what can be found of the first take in @revolution. */
void fx_takes_add_revolution (GArray *takes, const FxTimeline *timeline, guint revolution);
