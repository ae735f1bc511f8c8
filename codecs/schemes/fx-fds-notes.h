/* The fields of the four kinds of block, after https://www.nesdev.org/wiki/FDS_disk_format */
#pragma once

#include "model/interfaces/fx-sector.h"

void fx_fds_annotate (const FxScheme *self, const FxSector *sector, GArray *notes);
