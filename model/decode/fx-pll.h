/* The phase-locked loop that turns flux into cells. */
#pragma once

#include "model/decode/fx-timing-map.h"
#include "model/surface/fx-revolution.h"

#define FX_PLL_TOLERANCE 0.25
#define FX_PLL_PHASE_GAIN 0.35
#define FX_PLL_RATE_GAIN 0.016

typedef struct
{
  double cell;       /* The nominal angle of one cell. The loop follows changes within FX_PLL_TOLERANCE of it. */
  double phase_gain; /* The share of each timing error that moves the window. */
  double rate_gain;  /* The frequency gain: the share of each timing error that changes the window's length. */
} FxPll;

typedef struct
{
  FxCells *cells;  /* The cells that were read. */
  GArray *anchors; /* The timing map (FxAnchor) from cells to angles. */
  double jitter;   /* The root mean square timing error, in cells. Pure noise gives 0.29. */
} FxPllResult;

/* The PLL's result for one transition. */
typedef struct
{
  guint32 cell;  /* The cell that it was put in. */
  gint32 window; /* The middle of the window in which it was expected. */
  gint32 centre; /* The middle of that cell after the loop had corrected its phase. */
} FxPllStep;

/* @following is the first transition of the revolution that comes next, or FX_TURN if there is none.
 * It makes the cells of the two join up. */
FxPllResult fx_pll_run (const FxPll *self, const FxFlux *flux, guint32 following);
/* One step for each transition, as fx_pll_run() takes them. Free with g_free(). */
FxPllStep *fx_pll_trace (const FxPll *self, const FxFlux *flux);
/* The angle of the middle of any cell, between the steps of a trace. */
double fx_pll_get_centre (const FxPll *self, const FxPllStep *steps, guint32 n_steps, guint32 cell);
void fx_pll_result_clear (FxPllResult *self);
