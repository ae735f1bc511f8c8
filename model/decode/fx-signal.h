/* Tells a recording from noise without any scheme: by its timing, its runs, and how well the revolutions repeat it.
 * Each function gives a set of ranges of cells. */
#pragma once

#include "model/decode/fx-layout.h"

/* The parts of @within whose transitions keep to a clock, and to the runs of @encoding or of a code of their own. */
GArray *fx_decoded_find_clocked (const FxDecodedRevolution *self, const FxFlux *flux, const FxEncoding *encoding,
                                 const GArray *within);
/* The cells near a transition that lay so close to the edge of its window that the next read may differ. */
GArray *fx_decoded_find_marginal (const FxDecodedRevolution *self, const FxFlux *flux);
/* The parts of @within that half or more of all @revolutions read otherwise than the first of them does. */
GArray *fx_cells_find_unsteady (const FxCells *const *revolutions, guint count, const GArray *within);

/* Comparing more revolutions than this would take longer, and tell no more. */
#define FX_MAX_COMPARED_REVOLUTIONS 5

/* Lists the cells of the best revolution and then of others, and gives their number. Lazy ones are decoded. */
guint fx_layout_list_cells (const FxLayout *self, const FxCells *revolutions[FX_MAX_COMPARED_REVOLUTIONS]);
/* Whether the cells came from the flux of a real drive, and not from evenly clocked cells. */
gboolean fx_decoded_has_jitter (const FxDecodedRevolution *self);
