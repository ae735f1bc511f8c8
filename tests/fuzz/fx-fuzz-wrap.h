/* Gets the fuzzer's changes past compression and its checksums. The other formats only warn of a wrong checksum. */
#pragma once

#include "model/interfaces/fx-format.h"

/* An input is a file without the packing whose checksums would turn every change away. */
GBytes *fx_fuzz_unwrap (const FxFormat *format, const FxSource *files);
FxSource *fx_fuzz_wrap (const FxFormat *format, GBytes *input);
