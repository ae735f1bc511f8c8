/* The words of a comparison. */
#pragma once

#include "model/compare/fx-diff.h"

/* Such as "2 sectors differ on 1 track, in 17 bytes". */
char *fx_diff_describe (const FxDiff *self);
/* Such as "check differs, 3 bytes differ at 16-19". Empty for a sector that is the same. */
char *fx_diff_item_describe (const FxDiffItem *self);
const char *fx_diff_kind_get_name (FxDiffKind kind);
/* The name of the kind in JSON. */
const char *fx_diff_kind_get_id (FxDiffKind kind);
