/* Exporting the findings. Trial saves and pictures take time, so they are made in a thread. */
#pragma once

#include "app/actions/fx-request.h"

/* The last row has no name. */
extern const FxAction fx_report_actions[];
