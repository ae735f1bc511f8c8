/* The steps of decoding a track, each in a file of its own. */
#pragma once

#include "model/fx-layout.h"

void fx_reading_clear (FxReading *self);

/* Runs the loop over one revolution, as decoding did. */
FxPllResult fx_track_run_pll (const FxTrack *self, guint revolution, const FxPll *pll);

/* Runs the schemes that @track allows over the cells. With @encoding, only the schemes that use it. */
void fx_reading_scan (FxReading *self, const FxTrack *track, const FxEncoding *encoding, guint revolution);

/* Where a field that starts at @cell belongs among @fields, after all that start no later. */
guint fx_fields_count_until (const GPtrArray *fields, guint32 cell);

/* Lists the fields, and covers what lies between them with gap and noise. */
void fx_reading_fill_gaps (FxReading *self, const FxEncoding *encoding);

/* Whether a field between sectors holds nothing but marks, filler and write splices. */
gboolean fx_field_is_plain (const FxField *self);

/* Whether the other revolutions could add nothing to its sectors. If so, it has filled the gaps. */
gboolean fx_reading_is_beyond_doubt (FxReading *self);

/* Matches the sectors of all revolutions, picks the best reading of each, and finds its weak bytes. */
void fx_layout_choose_best_readings (FxLayout *self, const FxTrack *track);

/* Gives each sector of a reading that was not merged the index of the one that it shows. Any other is a misreading, and
 * is removed. */
void fx_layout_adopt (const FxLayout *self, GPtrArray *sectors);

/* Takes the sectors of the first reading, and folds the others unread. */
void fx_layout_fold_unread (FxLayout *self, const FxTrack *track);
/* Fills the gaps of the readings that matter, and folds the others. */
void fx_layout_fold (FxLayout *self, const FxTrack *track);
/* The first half of fx_reading_unfold(): the cells and the clock. */
const FxReading *fx_reading_restore_cells (const FxReading *self);
void fx_fold_free (FxFold *self);
