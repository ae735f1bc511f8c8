/* Painting and clearing weak bits and other stretches that do not read as they were written. */
#pragma once

#include "model/edit/fx-edit-sector.h"

typedef enum
{
  FX_PAINT_WEAK,         /* A weak zone. The flux stays under it, and comes back when it is cleared. */
  FX_PAINT_UNMAGNETISED, /* An unmagnetised zone. The flux is removed. */
  FX_PAINT_DAMAGED,      /* A damaged zone. The flux is removed, and nothing can be written there. */
  FX_PAINT_NO_FLUX,      /* A no-flux area. The flux is removed, which leaves one long interval and no zone. */
} FxPaint;

/* @cells are of @revolution, and may run past the index. */
FxTrack *fx_edit_paint_cells (const FxTrack *track, guint revolution, FxRange cells, FxPaint paint, GError **error);
/* @bytes are of the sector's data. Under a zone, it reads with a bad check. */
FxTrack *fx_edit_paint_bytes (const FxTrack *track, const FxSector *sector, FxRange bytes, FxPaint paint,
                              GError **error);

/* These remove zones of any kind, and make every revolution read as @revolution, or as @sector, does there. */
FxTrack *fx_edit_clear_cells (const FxTrack *track, guint revolution, FxRange cells, GError **error);
FxTrack *fx_edit_clear_bytes (const FxTrack *track, const FxSector *sector, FxRange bytes, FxCheckPolicy check,
                              GError **error);
