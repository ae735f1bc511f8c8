/* The read and write commands, which go through the simulated drive. */
#pragma once

#include "app/cli/fx-cli.h"

extern const FxCliCommand fx_cli_command_read;
extern const FxCliCommand fx_cli_command_write;
