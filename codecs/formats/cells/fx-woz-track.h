/* A drive makes noise of a stretch with no flux, and that is how these files hold weak bits. It loses the kind of
 * zone and the cells under it, so those go in a chunk of our own. Each record there is four 32-bit numbers (the
 * track's index, the kind, the first cell and the count), and then those cells. */
#pragma once

#include "codecs/common/fx-reader.h"
#include "model/surface/fx-track.h"

/* The cells of one revolution, with none under its zones. It appends to @records what it takes to undo that. */
FxCells *fx_woz_make_cells (const FxTrack *track, guint index, GByteArray *records);
/* Takes over @cells, and restores the zones that @records has for track @index. */
FxTrack *fx_woz_make_track (FxCells *cells, guint timing, guint index, FxReader records);
/* The intervals of one revolution. */
GBytes *fx_woz_make_flux (const FxTrack *track);
