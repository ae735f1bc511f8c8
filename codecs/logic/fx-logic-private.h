/* The steps from channels to tracks. */
#pragma once

#include "codecs/logic/fx-logic.h"

/* The index of the first of the sorted doubles that is at or after @time, or their number. */
guint fx_times_search (const GArray *times, double time);
/* The value that @share of up to a thousand differences between every @stride-th time and the next lie below,
 * from the time @first on. 0 if there are none. */
double fx_times_get_spacing (const GArray *times, guint first, guint stride, double share);
/* The length of a turn, if @pulses are those of a hard-sectored disk. Otherwise 0. */
double fx_times_measure_hard_turn (const GArray *pulses);

gboolean fx_logic_channel_get_level (const FxLogicChannel *self, double time);
/* The times at which the channel goes to @level. */
GArray *fx_logic_channel_list_edges (const FxLogicChannel *self, gboolean level);

/* fx_load_guess(), where the file's own hint counts for more than @guessed. */
const char *fx_logic_guess (const FxLogic *self, FxLoad *load, const char *key, const char *label, const char *guessed,
                            const char *const *choices, GError **error);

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

gboolean fx_wiring_guess (FxWiring *self, const FxLogic *logic, FxLoad *load, GError **error);
void fx_wiring_clear (FxWiring *self);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (FxWiring, fx_wiring_clear)

/* How the flux from one stay over a track divides into turns, and what else it shows. */
typedef struct
{
  GArray *bounds; /* Times: where each turn starts, and where the last ends. */
  double phase;   /* How long after each of those the index comes. */
  gboolean open_ended;
  gboolean has_more_turns; /* Than a track can hold. */
  double cell;             /* In ticks. */
  double usual_cell_ns;
  int cylinder; /* As most of the sectors' IDs have it, or -1. So is the head. */
  int head;
  guint32 work; /* The cells that were decoded to find them. */
} FxTurns;

/* @flux and @index are ranges of those in @wiring. There are two transitions at least, at different times. */
FxTurns *fx_turns_find (const FxWiring *wiring, FxRange flux, FxRange index);
void fx_turns_free (FxTurns *self);
/* The mean length of a turn, in ticks. */
double fx_turns_get_period (const FxTurns *self);
FxTrack *fx_turns_make_track (const FxTurns *self, const GArray *flux, double rate);
