/* Finds the same position in two revolutions, whose cell counts drift apart at every splice and defect. */
#pragma once

#include "model/decode/fx-layout.h"

/* The cell of revolution @to that lies at the same spot on the disk as @cell of revolution @from. */
gint64 fx_layout_align (const FxLayout *layout, guint from, guint32 cell, guint to);

/* A zone, with the revolution that its angles refer to. */
typedef struct
{
  FxZone zone;
  guint revolution;
} FxRevolutionZone;

/* Gives an FxRevolutionZone for each FxZone of @zones, whose angles refer to the best revolutions of @self. */
GArray *fx_track_list_revolution_zones (const FxTrack *self, const GArray *zones);
/* Replaces the zones of a track that is still being made. After an edit another revolution may show a sector best,
 * and the same spot has a slightly different angle there. */
void fx_track_set_revolution_zones (FxTrack *self, const GArray *zones);
