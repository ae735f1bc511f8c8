/* The command that compares two images. */
#pragma once

#include "app/cli/fx-cli.h"

extern const FxCliCommand fx_cli_command_diff;
