/* The steps from channels to tracks. */
#pragma once

#include "codecs/logic/fx-logic.h"

/* The index of the first of the sorted doubles that is at or after @time, or their number. */
guint fx_times_search (const GArray *times, double time);
/* The value that @share of up to a thousand differences between every @stride-th time and the next lie below,
 * from the time @first on. 0 if there are none. */
double fx_times_get_spacing (const GArray *times, guint first, guint stride, double share);

gboolean fx_logic_channel_get_level (const FxLogicChannel *self, double time);
/* The times at which the channel goes to @level. */
GArray *fx_logic_channel_list_edges (const FxLogicChannel *self, gboolean level);

/* What the drive's lines did. */
typedef struct
{
  GArray *flux; /* Times, like the next two. */
  GArray *index;
  GArray *steps;
  const FxLogicChannel *direction; /* Or NULL, like the next. */
  const FxLogicChannel *side;
  gboolean is_active_high;
} FxWiring;
