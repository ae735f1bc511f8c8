/* What other tools write in place of a sector that they could not read. */
#pragma once

#include "model/interfaces/fx-sector.h"

/* Whether the data is nothing but a text that marks it as unread, such as Greaseweazle's "-=[BAD SECTOR]=-".
 * @self may be NULL. */
gboolean fx_sector_is_marked_unread (const FxSector *self);
/* Whether the data is one byte throughout, as a formatter leaves it and as most tools fill what they could not read. */
gboolean fx_sector_is_constant (const FxSector *self);
/* Whether the data of @self, which fails its check, could be a misreading of the constant sector @fill. */
gboolean fx_sector_resembles_fill (const FxSector *self, const FxSector *fill);
