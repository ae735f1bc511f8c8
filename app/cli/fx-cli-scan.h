/* The command that lists tracks and sectors. */
#pragma once

#include "app/cli/fx-cli.h"

extern const FxCliCommand fx_cli_command_scan;
