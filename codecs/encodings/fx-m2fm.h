/* Two codes that leave out some of MFM's clocks. */
#pragma once

#include "model/interfaces/fx-encoding.h"

/* A clock only where the bit before had neither clock nor data. */
extern const FxEncoding fx_encoding_m2fm;
/* DEC's: four ones between zeros would look like an FM mark, so they are written as zeros with every second clock
 * missing. A record must be read and written in one piece. */
extern const FxEncoding fx_encoding_dec_mfm;
