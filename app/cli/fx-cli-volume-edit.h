/* The commands that change the files on a disk. They save in place, unless they are given -o. */
#pragma once

#include "app/cli/fx-cli.h"

extern const FxCliCommand fx_cli_command_put;
extern const FxCliCommand fx_cli_command_rm;
extern const FxCliCommand fx_cli_command_mv;
extern const FxCliCommand fx_cli_command_mkdir;
