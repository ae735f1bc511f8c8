/* A file that is dragged out of a disk lies in the user's cache until the other program has copied it. */
#pragma once

#include "model/volume/fx-volume.h"

/* Extracts the file into a new folder of its own, so that it never replaces one that is still being copied. */
GFile *fx_drag_cache_extract (const FxVolume *volume, const FxEntry *entry, GError **error);
/* Removes a file that fx_drag_cache_extract() gave, and its folder. */
void fx_drag_cache_remove (GFile *file);
/* Removes what a crash or an earlier version left there more than a day ago. It follows no links. */
void fx_drag_cache_remove_old (void);
