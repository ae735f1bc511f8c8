/* The targets for file systems: the first byte of the input picks a disk, and the rest is its first sectors. */
#pragma once

#include "tests/fuzz/fx-fuzz.h"

void fx_fuzz_run_file_system (const FxFuzzTarget *self, GBytes *input);

void fx_fuzz_seed_file_system (const FxFuzzTarget *self, GPtrArray *seeds);
