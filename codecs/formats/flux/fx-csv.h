/* Tracks as a logic analyser would export them. */
#pragma once

#include "model/interfaces/fx-format.h"
#include "model/surface/fx-disk.h"

/* Starts the comment in which a file answers the loader's guesses. */
#define FX_CSV_HINTS "Fluxlens:"

extern const FxFormat fx_format_csv;
