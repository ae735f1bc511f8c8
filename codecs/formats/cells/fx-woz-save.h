/* Writing WOZ and MOOF. The file that the disk came from gives the INFO, the spread of tracks and any other chunks. */
#pragma once

#include "codecs/formats/cells/fx-woz-private.h"
#include "model/interfaces/fx-format.h"

gboolean fx_woz_save (FxSave *save, const FxWozDialect *dialect);
