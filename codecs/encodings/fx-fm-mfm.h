/* FM and MFM: a clock cell before each data cell. */
#pragma once

#include "model/interfaces/fx-encoding.h"

extern const FxEncoding fx_encoding_fm;
extern const FxEncoding fx_encoding_mfm;
/* The same cells, with the least significant bit of each byte first. */
extern const FxEncoding fx_encoding_fm_lsb;
extern const FxEncoding fx_encoding_mfm_lsb;

/* The data cells of 16, and the 16 cells that have @byte for data and no clocks. */
guint8 fx_fm_mfm_gather (guint32 cells);
guint32 fx_fm_mfm_spread (guint8 byte);
