/* The scheme “DEC RX02”. */
#pragma once

#include "model/interfaces/fx-scheme.h"

extern const FxScheme fx_scheme_rx02;
