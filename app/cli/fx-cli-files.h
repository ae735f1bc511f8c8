/* Opening and saving on behalf of the commands. */
#pragma once

#include "app/cli/fx-cli.h"

/* Opens an image, and prints its warnings. */
FxImage *fx_cli_load (const FxCli *cli, const char *path, GError **error);
/* The same, and decodes it. */
FxImage *fx_cli_open (const FxCli *cli, const char *path, GError **error);

/* Saves with the loss report. @image, from @input, may be NULL. */
FxExit fx_cli_save (const FxCli *cli, const FxDisk *disk, const FxImage *image, const char *input, const char *path);
