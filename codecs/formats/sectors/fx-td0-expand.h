/* TeleDisk's two kinds of "advanced compression". Each gives what it can, up to a limit, and stops at damage. */
#pragma once

#include "codecs/common/fx-reader.h"

GBytes *fx_td0_expand_lzw (FxReader *reader);
GBytes *fx_td0_expand_lzhuf (FxReader *reader);
