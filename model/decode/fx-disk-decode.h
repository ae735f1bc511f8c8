/* Decoding a whole disk at once. */
#pragma once

#include "model/surface/fx-disk.h"

/* Decodes every track, on all cores. */
void fx_disk_decode (const FxDisk *self, GCancellable *cancellable);
