/* Listing and removing local folders. */
#pragma once

#include "model/base/fx-base.h"

/* The names in a folder, sorted. There are none if it cannot be read. */
GStrv fx_folder_list (const char *path);
/* Removes a file, or a folder with the files in it. A link is removed and not followed. */
void fx_folder_remove (const char *path);
