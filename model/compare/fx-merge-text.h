/* What a merge has to say, once it is built. */
#pragma once

#include "model/compare/fx-merge.h"

/* Translated sentences about all that the merged disk lacks or cannot vouch for. */
GPtrArray *fx_merge_list_warnings (const FxMerge *self);
/* Translated lines that say what came from where: each sector that is not simply good in the first dump, each track
 * that was taken for a recording, and then the count for each dump. */
GPtrArray *fx_merge_list_sources (const FxMerge *self);
