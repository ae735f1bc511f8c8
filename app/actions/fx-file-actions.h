/* The files on the disk. */
#pragma once

#include "app/actions/fx-request.h"

/* The last row has no name. */
extern const FxAction fx_file_actions[];
