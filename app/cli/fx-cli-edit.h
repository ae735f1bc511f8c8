/* The edit command: reads every change first, then makes them in order, and saves once. */
#pragma once

#include "app/cli/fx-cli.h"

extern const FxCliCommand fx_cli_command_edit;
