/* A ring of FM or MFM cells that is written in any order, where readings at any alignment must agree. */
#pragma once

#include "model/fx-encoding.h"

typedef struct FxTape FxTape;

/* All cells are free at first. Positions are taken modulo @count. */
FxTape *fx_tape_new (const FxEncoding *encoding, guint32 count);
void fx_tape_free (FxTape *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (FxTape, fx_tape_free)

/* Bytes fix only their data cells, so that a mark with a missing clock can still lie among them.
 * Cells fix all but their first, a clock that depends on what comes before. */
gboolean fx_tape_fits_bytes (const FxTape *self, guint32 at, const guint8 *bytes, guint32 count);
gboolean fx_tape_fits_cells (const FxTape *self, guint32 at, const FxCells *cells);
void fx_tape_put_bytes (FxTape *self, guint32 at, const guint8 *bytes, guint32 count);
void fx_tape_put_cells (FxTape *self, guint32 at, const FxCells *cells);

/* Whether @cells fit at @at, and most of them have been read there already. */
gboolean fx_tape_shows (const FxTape *self, guint32 at, const FxCells *cells);
gboolean fx_tape_is_free (const FxTape *self, guint32 at, guint32 count);

/* Writes those bits of @bytes whose cells are free. */
void fx_tape_offer_bytes (FxTape *self, guint32 at, const guint8 *bytes, guint32 count);
/* Fills the free stretches with @filler, and works out the clocks. */
void fx_tape_finish (FxTape *self, guint8 filler);
FxCells *fx_tape_cut (const FxTape *self, guint32 at, guint32 count);
