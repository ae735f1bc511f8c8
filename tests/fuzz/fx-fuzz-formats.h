/* The targets for containers and archives: the input is the file. */
#pragma once

#include "tests/fuzz/fx-fuzz.h"

void fx_fuzz_run_format (const FxFuzzTarget *self, GBytes *input);
void fx_fuzz_run_archive (const FxFuzzTarget *self, GBytes *input);

void fx_fuzz_seed_format (const FxFuzzTarget *self, GPtrArray *seeds);
void fx_fuzz_seed_archive (const FxFuzzTarget *self, GPtrArray *seeds);
