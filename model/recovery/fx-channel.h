/* What a drive and a medium do to the cells of one encoding. Costs are negative logarithms of likelihood. */
#pragma once

#include "model/fx-layout.h"

#define FX_LONGEST_RUN 7
/* A history is the last four runs, in two bits each, counted from the shortest. */
#define FX_RUN_KINDS 4
#define FX_N_HISTORIES 256

/* In codes with clock cells, the kind of cell that a transition is in. In the others all are data. */
typedef enum
{
  FX_PHASE_DATA,
  FX_PHASE_CLOCK,
  FX_N_PHASES
} FxPhase;

typedef struct
{
  guint min_run;
  guint max_run;
  gboolean has_clocks;
  float cell_cost; /* The information in one cell. */
  float run_costs[FX_N_PHASES][FX_N_HISTORIES][FX_RUN_KINDS];
  float mean_run;

  double cell;     /* An angle. */
  float tolerance; /* The share by which it may be off. */
  /* In cells: how late a transition comes, by the run before it and the run after. */
  float shifts[FX_LONGEST_RUN + 1][FX_LONGEST_RUN + 1];
  float variance; /* Of what is then left, in cells. */
  /* By the same two runs: how many times as sharp as usual the transition is, and the logarithm of that. */
  float sharpness[FX_LONGEST_RUN + 1][FX_LONGEST_RUN + 1];
  float log_sharpness[FX_LONGEST_RUN + 1][FX_LONGEST_RUN + 1];
} FxChannel;

/* With no peak shift, and fairly noisy. */
FxChannel fx_channel_make (const FxEncoding *encoding, double cell);
gboolean fx_channel_has_same_rules (const FxChannel *a, const FxChannel *b);
/* Makes runs cheaper that are common in the sound records of @layout: their marks, and any filler. */
void fx_channel_learn_habits (FxChannel *self, const FxLayout *layout);
/* Transitions move towards their longer run, by @shift for each cell that it is longer. */
void fx_channel_set_shift (FxChannel *self, float shift);
/* The same measure, of whatever shifts the channel has. */
float fx_channel_get_shift (const FxChannel *self);

/* @history after one more @run. */
static inline guint8
fx_channel_remember (const FxChannel *self, guint8 history, guint run)
{
  return (guint8) (history * FX_RUN_KINDS + run - self->min_run);
}
