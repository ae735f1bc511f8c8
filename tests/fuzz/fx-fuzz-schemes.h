/* The targets for schemes: the input is a byte of flags, a count of holes, and the cells of a track. */
#pragma once

#include "model/surface/fx-disk.h"
#include "tests/fuzz/fx-fuzz.h"

void fx_fuzz_run_scheme (const FxFuzzTarget *self, GBytes *input);

void fx_fuzz_seed_scheme (const FxFuzzTarget *self, GPtrArray *seeds);

/* A disk of a few short tracks in @scheme. An @odd one has bad, deleted and weak sectors. */
FxDisk *fx_fuzz_make_disk (const FxScheme *scheme, gboolean odd);
