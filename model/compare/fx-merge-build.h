/* Making the merged tracks. Each starts as the track of one dump, into which the chosen sectors are written. */
#pragma once

#include "model/compare/fx-merge.h"

void fx_merge_build (FxMerge *self, GCancellable *cancellable);
