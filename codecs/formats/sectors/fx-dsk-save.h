/* Writing DSK and extended DSK files. fx-dsk-private.h names the specifications.
 *
 * A track goes back as it came if it is untouched, and with only its changed bytes replaced if that reads back the
 * same. Any other is composed afresh from its layout. */
#pragma once

#include "model/interfaces/fx-format.h"

gboolean fx_dsk_save (FxSave *save, gboolean extended, GError **error);
