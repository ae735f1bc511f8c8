/* Whole tracks, and the disk that holds them. */
#pragma once

#include "app/actions/fx-request.h"

/* The last row has no name. */
extern const FxAction fx_track_actions[];
