/* The command that merges several dumps of one disk. */
#pragma once

#include "app/cli/fx-cli.h"

extern const FxCliCommand fx_cli_command_merge;
