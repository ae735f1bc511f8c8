/* A ring of FM or MFM cells that is written in any order, where readings at any alignment must agree. */
#pragma once

#include "model/interfaces/fx-encoding.h"

typedef struct FxClockedRing FxClockedRing;

/* All cells are free at first. Positions are taken modulo @count. */
FxClockedRing *fx_clocked_ring_new (const FxEncoding *encoding, guint32 count);
void fx_clocked_ring_free (FxClockedRing *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (FxClockedRing, fx_clocked_ring_free)

/* Bytes fix only their data cells, so that a mark with a missing clock can still lie among them.
 * Cells fix all but their first, a clock that depends on what comes before. */
gboolean fx_clocked_ring_fits_bytes (const FxClockedRing *self, guint32 at, const guint8 *bytes, guint32 count);
gboolean fx_clocked_ring_fits_cells (const FxClockedRing *self, guint32 at, const FxCells *cells);
void fx_clocked_ring_put_bytes (FxClockedRing *self, guint32 at, const guint8 *bytes, guint32 count);
void fx_clocked_ring_put_cells (FxClockedRing *self, guint32 at, const FxCells *cells);

/* Whether @cells fit at @at, and most of them have been read there already. */
gboolean fx_clocked_ring_shows (const FxClockedRing *self, guint32 at, const FxCells *cells);
gboolean fx_clocked_ring_is_free (const FxClockedRing *self, guint32 at, guint32 count);

/* Writes those bits of @bytes whose cells are free. */
void fx_clocked_ring_put_where_free (FxClockedRing *self, guint32 at, const guint8 *bytes, guint32 count);
/* Fills the free stretches with @filler, and works out the clocks. */
void fx_clocked_ring_finish (FxClockedRing *self, guint8 filler);
FxCells *fx_clocked_ring_cut (const FxClockedRing *self, guint32 at, guint32 count);
