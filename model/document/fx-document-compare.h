/* What the document is being compared with. */
#pragma once

#include "model/document/fx-comparison.h"
#include "model/document/fx-document.h"

/* Compares with @disk, and again after every edit. If @disk is that of @other, it follows the edits there too. */
void fx_document_compare (FxDocument *self, const FxDisk *disk, const char *name, FxDocument *other);
void fx_document_end_comparison (FxDocument *self);
/* These four give NULL if there is no comparison. The item is the one that the selection stands for. */
FxComparison *fx_document_get_comparison (FxDocument *self);
const char *fx_document_get_compared_name (FxDocument *self);
const FxDiff *fx_document_get_diff (FxDocument *self);
const FxDiffItem *fx_document_get_diff_item (FxDocument *self);
/* Selects what fx_comparison_step() finds. Returns FALSE if that is nothing. */
gboolean fx_document_step_difference (FxDocument *self, gboolean backwards);
