/* The header of an .rke file as the user sees it. Changing its numbers or its controller lays the pack down anew. */
#pragma once

#include "codecs/schemes/fx-rk05-pack.h"
#include "model/interfaces/fx-format.h"

#define FX_RKE_N_TEXTS 4
#define FX_RKE_N_PROPERTIES (FX_RKE_N_TEXTS + FX_RK05_PACK_N_NUMBERS)

/* In the order of the header: the texts, each with room for a NUL after its max_bytes, and then the numbers. */
extern const FxProperty fx_rke_properties[FX_RKE_N_PROPERTIES];
