/* The steps of decoding a track, each in a file of its own. */
#pragma once

#include "model/decode/fx-layout.h"

void fx_decoded_clear (FxDecodedRevolution *self);

/* Runs the PLL over one revolution, with the same result as when the track was decoded. */
FxPllResult fx_track_run_pll (const FxTrack *self, guint revolution, const FxPll *pll);

/* Runs the schemes that @track allows over the cells. With @encoding, only the schemes that use it. */
void fx_decoded_scan (FxDecodedRevolution *self, const FxTrack *track, const FxEncoding *encoding, guint revolution);

/* Where a field that starts at @cell belongs among @fields, after all that start no later. */
guint fx_fields_count_until (const GPtrArray *fields, guint32 cell);

/* Lists the fields, and covers what lies between them with gap and noise. */
void fx_decoded_fill_gaps (FxDecodedRevolution *self, const FxEncoding *encoding);

/* Whether a field between sectors holds nothing but marks, filler and write splices. */
gboolean fx_field_is_plain (const FxField *self);

/* Whether this revolution is so clean that the others could add nothing to its sectors. If so, its gaps are filled. */
gboolean fx_decoded_is_clean (FxDecodedRevolution *self);

/* Matches the sectors of all revolutions, picks the best reading of each, and finds its weak bytes. */
void fx_layout_choose_best_readings (FxLayout *self, const FxTrack *track);

/* Gives each of @sectors, which are of a lazy revolution, the index of the layout's sector that it matches. One that
 * matches none is a misreading, and is removed. */
void fx_layout_match_sectors (const FxLayout *self, GPtrArray *sectors);

/* Takes the layout's sectors from the first revolution, and makes the others lazy without decoding them. */
void fx_layout_use_first_revolution (FxLayout *self, const FxTrack *track);
/* Makes lazy the revolutions that only repeat the best one, and fills the gaps of the others. */
void fx_layout_drop_redundant (FxLayout *self, const FxTrack *track);
/* Like fx_decoded_ensure(), but only for the cells and the clock. */
const FxDecodedRevolution *fx_decoded_ensure_cells (const FxDecodedRevolution *self);
void fx_lazy_revolution_free (FxLazyRevolution *self);
