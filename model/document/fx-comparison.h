/* The differences between two disks, found in a thread whenever either changes. It belongs to the main thread. */
#pragma once

#include "model/compare/fx-diff.h"
#include "model/compare/fx-merge.h"
#include "model/query/fx-selection.h"

/* It has the read-only properties "name" and "diff". */
#define FX_TYPE_COMPARISON (fx_comparison_get_type ())
G_DECLARE_FINAL_TYPE (FxComparison, fx_comparison, FX, COMPARISON, GObject)

/* @name is what the user knows @other as. */
FxComparison *fx_comparison_new (const FxDisk *own, const FxDisk *other, const char *name);
void fx_comparison_set_own_disk (FxComparison *self, const FxDisk *disk);
void fx_comparison_set_other_disk (FxComparison *self, const FxDisk *disk);

const char *fx_comparison_get_name (FxComparison *self);
/* NULL until the first result is ready. Just after a disk has changed, it is still the result from before. */
const FxDiff *fx_comparison_get_diff (FxComparison *self);
/* The item of the diff that @selection stands for, or NULL. */
const FxDiffItem *fx_comparison_find_item (FxComparison *self, const FxSelection *selection);
/* Moves @selection to the next difference, going round, or with none to the next weak bytes.
 * Returns FALSE if there is neither. */
gboolean fx_comparison_step (FxComparison *self, gboolean backwards, FxSelection *selection);

/* The record of the sector at @address, or NULL. */
const FxMergeChoice *fx_merge_find (const FxMerge *self, FxAddress address);
