/* Zip and gzip, through libarchive. Everything happens in memory: a member's name is never used as a path. */
#pragma once

#include "model/interfaces/fx-format.h"

extern const FxArchive fx_archive_gzip;
extern const FxArchive fx_archive_zip;
