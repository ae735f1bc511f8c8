/* What the fields of a disc specification and of a CP/M directory mean. */
#pragma once

#include "codecs/filesystems/cpm/fx-cpm-private.h"

/* fx-cpm-notes.c */
void fx_cpm_annotate (const FxFileSystem *self, const FxVolume *volume, FxRange bytes, FxOwner owner, GArray *notes);
