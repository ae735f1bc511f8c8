/* The commands that write a whole image. */
#pragma once

#include "app/cli/fx-cli.h"

extern const FxCliCommand fx_cli_command_convert;
extern const FxCliCommand fx_cli_command_new;
