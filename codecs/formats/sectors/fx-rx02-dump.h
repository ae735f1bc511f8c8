/* The format “Raw RX02”. */
#pragma once

#include "model/interfaces/fx-format.h"

extern const FxFormat fx_format_rx02;
