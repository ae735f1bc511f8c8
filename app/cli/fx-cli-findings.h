/* Findings as info lists them, and the report command. */
#pragma once

#include "app/cli/fx-cli.h"

extern const FxCliCommand fx_cli_command_report;

/* The findings, for info. */
JsonArray *fx_cli_describe_findings (const GPtrArray *findings, const FxDisk *disk);
void fx_cli_print_findings (const GPtrArray *findings, const FxDisk *disk);
