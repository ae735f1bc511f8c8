/* Captures of worn disks, in any encoding. */
#pragma once

#include "model/surface/fx-disk.h"

/* Lengths are in cells. Whatever is zero does no harm. */
typedef struct
{
  guint revolutions;
  guint32 seed;

  /* On the medium, so every revolution repeats them. */
  double written_jitter; /* A standard deviation. */
  double peak_shift;     /* How far a transition moves away from a close neighbour, at most. */

  /* Drawn anew in each revolution. */
  double read_jitter; /* A standard deviation. */
  double wow;         /* How far the speed swings, as a fraction. */
  double dropouts;    /* The share of transitions that give no pulse. */
  double strays;      /* The share of intervals that hold an extra pulse. */
} FxTestWear;

/* A good disk in a good drive. */
#define FX_TEST_LIGHT_WEAR(count) \
  ((FxTestWear){                  \
      .revolutions = (count), .written_jitter = 0.02, .peak_shift = 0.04, .read_jitter = 0.02, .wow = 0.003 })

/* Both read the first revolution of evenly clocked tracks, and give the same flux for the same seed. */
FxTrack *fx_test_wear_track (const FxTrack *track, const FxTestWear *wear);
FxDisk *fx_test_wear_disk (const FxDisk *disk, const FxTestWear *wear);
