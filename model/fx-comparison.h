/* What a document is being compared with, and what it was merged from. It emits "decoded" when either changes. */
#pragma once

#include "model/fx-combine.h"
#include "model/fx-diff.h"
#include "model/fx-document.h"

/* Compares with @disk in a thread, and again after every edit. If @disk is that of @other, it follows those edits too.
 */
void fx_document_compare (FxDocument *self, const FxDisk *disk, const char *name, FxDocument *other);
void fx_document_end_comparison (FxDocument *self);
/* NULL if there is no comparison. */
const char *fx_document_get_compared_name (FxDocument *self);
/* NULL until the first result is ready. Just after an edit, it is still that of the disk before. */
const FxDiff *fx_document_get_diff (FxDocument *self);
/* Selects the next difference, going round; with none, the next weak bytes. FALSE if there is neither. */
gboolean fx_document_step_difference (FxDocument *self, gboolean backwards);
/* The item of the diff that the selection stands for, or NULL. */
const FxDiffItem *fx_document_get_diff_item (FxDocument *self);

/* Makes the merged disk one step of the history. */
void fx_document_push_merge (FxDocument *self, const FxCombination *merge, const char *label);
/* The last merge, unless it has been undone. */
const FxCombination *fx_document_get_merge (FxDocument *self);
/* The record of the sector at @address, or NULL. */
const FxPick *fx_combination_find (const FxCombination *self, FxAddress address);
