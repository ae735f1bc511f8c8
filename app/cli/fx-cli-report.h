/* The commands that only report: formats, info and scan. */
#pragma once

#include "app/cli/fx-cli.h"

extern const FxCliCommand fx_cli_command_formats;
extern const FxCliCommand fx_cli_command_info;
extern const FxCliCommand fx_cli_command_scan;
