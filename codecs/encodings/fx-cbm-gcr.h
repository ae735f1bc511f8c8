/* Commodore's group code: five cells for every four bits. */
#pragma once

#include "model/interfaces/fx-encoding.h"

#define FX_CBM_GCR_BYTE_CELLS 10

extern const FxEncoding fx_encoding_commodore_gcr;

/* Whether every group of five among @cells is in the code's table. */
gboolean fx_cbm_gcr_is_valid (const FxCellStream *stream, FxRange cells);
