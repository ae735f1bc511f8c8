/* The words with which a rule tests a track, a sector or a stretch of cells. */
#pragma once

#include "model/findings/fx-rules-private.h"

/* NULL if there is no such word. */
const FxWord *fx_rule_find_test (const char *name);

gboolean fx_term_has_number (const FxTerm *self, guint32 number);
/* Where the pattern first matches from @start on. */
gboolean fx_term_find (const FxTerm *self, const guint8 *bytes, guint32 size, guint32 start, FxRange *found);
