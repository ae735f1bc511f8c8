/* Runs the schemes over the cells of one revolution. */
#pragma once

#include "model/decode/fx-layout.h"
#include "model/surface/fx-track.h"

/* Runs the schemes that @track allows over the cells. With @encoding, only the schemes that use it. */
void fx_decoded_scan (FxDecodedRevolution *self, const FxTrack *track, const FxEncoding *encoding, guint revolution);

/* Takes over @sector, and adds it to @list. It gives FALSE if a limit is reached, and the scheme must then stop. */
gboolean fx_scan_keep (FxScan *self, GPtrArray *list, FxSector *sector);
