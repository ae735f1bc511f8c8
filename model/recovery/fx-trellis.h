/* Finds the likeliest cells for a row of events, under the rules of the code. */
#pragma once

#include "model/recovery/fx-channel.h"
#include "model/recovery/fx-consensus.h"

#define FX_NO_EVENT G_MAXUINT32
#define FX_MAX_FLIPS 6

typedef struct
{
  guint32 cell;
  guint32 event;     /* FX_NO_EVENT where the rules call for a transition that no revolution has. */
  float miss;        /* In cells: how far the event lay from where it was expected, times its sharpness. */
  gboolean is_break; /* No rule explains how it follows the one before. */
} FxTransition;

/* A decision that could have gone the other way. */
typedef struct
{
  float margin; /* How much more that would have cost. */
  guint32 cell;
  guint n_flips; /* 0 if it is more than a matter of a few cells. */
  guint32 flips[FX_MAX_FLIPS];
} FxDoubt;

typedef struct
{
  const FxChannel *channel;
  const FxConsensus *consensus;
  FxRange events;
  float agility;           /* The share of each timing error that is put down to the clock. */
  float lone_dropout_rate; /* Where there is only one revolution to go by. At 0, its pulses are taken as they are. */
  float lone_stray_rate;

  /* On a first pass, each path keeps a clock of its own, which starts with this cell angle. */
  double cell;
  /* On later passes, the clock is known, and so is the noise around each event. */
  const double *positions; /* Of the events, in cells. */
  const float *variances;
} FxTrellis;

typedef struct
{
  GArray *transitions; /* FxTransition, rising. */
  GArray *doubts;      /* FxDoubt. */
} FxPath;

FxPath fx_trellis_decode (const FxTrellis *self);
void fx_path_clear (FxPath *self);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (FxPath, fx_path_clear)

typedef struct
{
  double cost; /* For each event, over that of pulses at random. Below 0 there is a signal. */
  double cell;
} FxLock;

/* Tries cells within the channel's tolerance on the events, and gives the best. */
FxLock fx_trellis_find_lock (const FxTrellis *self);
