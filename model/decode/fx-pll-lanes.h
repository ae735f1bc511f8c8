/* A speculative SIMD version of the PLL. Each step depends on the one before, but the loop soon forgets its starting
 * state. So several copies run side by side, each on its own part of the revolution and from a guessed state.
 * fx_pll_run() uses a copy's results only from the point where its state matches the real one bit for bit. */
#pragma once

#include "model/decode/fx-pll-private.h"
#include "model/surface/fx-revolution.h"

/* The speculated result for FX_LOOP_BLOCK intervals. It is valid only if the real loop ends the previous block in that
 * block's speculated state. */
typedef struct
{
  FxLoopState after;  /* The state at the end of the block. */
  float squares;      /* The sum of the squared timing errors. */
  guint32 cells;      /* The cells, with the last in the lowest bit. */
  guint32 n_cells;    /* The number of cells. It is above FX_LOOP_BLOCK_CELLS if the block must be run step by step. */
  guint32 padding[2]; /* It brings the size to that of one AVX2 vector. */
} FxLoopBlock;

/* Speculates on the first *@count blocks, which may be none. Free the result with g_free(). */
FxLoopBlock *fx_loop_speculate (FxLoopState start, const FxLoopTuning *tuning, const FxFlux *flux, guint32 *count);
