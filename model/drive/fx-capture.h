/* A track as an imperfect drive would capture it, for sample disks and tests. */
#pragma once

#include "model/surface/fx-track.h"

typedef struct
{
  guint revolutions;
  double jitter;      /* The standard deviation of each transition, in cells. */
  double wow;         /* How far the speed swings, as a fraction. */
  FxRange worn;       /* Angles where the signal is weak, */
  double worn_jitter; /* with this much more jitter in the middle of them. */
  guint32 seed;
} FxCapture;

FxTrack *fx_capture_track (const FxCapture *self, const FxTrack *track);
/* A random error whose standard deviation is 1. */
double fx_capture_draw_error (GRand *random);
