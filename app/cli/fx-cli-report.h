/* The commands that only report: formats and info. */
#pragma once

#include "app/cli/fx-cli.h"

extern const FxCliCommand fx_cli_command_formats;
extern const FxCliCommand fx_cli_command_info;

/* The members that every report on an image has: its file, format and warnings. */
JsonObject *fx_cli_start_report (const char *path, const FxImage *image);
