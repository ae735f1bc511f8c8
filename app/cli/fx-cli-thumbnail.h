/* The thumbnail command, which file managers run. */
#pragma once

#include "app/cli/fx-cli.h"

extern const FxCliCommand fx_cli_command_thumbnail;
