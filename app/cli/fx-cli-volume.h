/* The commands that list files and take them off a disk. */
#pragma once

#include "app/cli/fx-cli.h"

extern const FxCliCommand fx_cli_command_ls;
extern const FxCliCommand fx_cli_command_get;
extern const FxCliCommand fx_cli_command_extract;

/* The same for the file system of the first operand. @image, which may be NULL, gets the image. */
FxVolume *fx_cli_open_volume (const FxCli *cli, FxImage **image, GError **error);
/* Puts the name of the first operand before the message. */
void fx_cli_name_image (const FxCli *cli, GError **error);
