/* Groups the readings of each sector from all revolutions, and chooses the best of each group. */
#pragma once

#include "model/decode/fx-layout.h"

/* Matches the sectors of all revolutions, picks the best reading of each, and finds its weak bytes. */
void fx_layout_choose_best_readings (FxLayout *self, const FxTrack *track);

/* Gives each of @sectors, which are of a lazy revolution, the index of the layout's sector that it matches. One that
 * matches none is a misreading, and is removed. */
void fx_layout_match_sectors (const FxLayout *self, GPtrArray *sectors);

/* Whether two readings of a sector have the same data, mark and tags. */
gboolean fx_sector_readings_agree (const FxSector *a, const FxSector *b);
/* @sector is a best reading. It is all 0 if the layout is unanimous. @other, which may be NULL, gets one that differs.
 */
FxVotes fx_layout_count_votes (const FxLayout *self, const FxSector *sector, const FxSector **other);
