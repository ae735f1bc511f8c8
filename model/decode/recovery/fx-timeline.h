/* The revolutions of a capture, end to end. A time is an angle plus FX_TURN for each revolution before. */
#pragma once

#include "model/decode/fx-work-budget.h"
#include "model/surface/fx-track.h"

#define FX_MAX_ALIGNED_REVOLUTIONS 16

typedef struct
{
  double start;
  double end;
} FxTimeSpan;

typedef struct
{
  double *times;        /* The time of every pulse. Unless the track is open-ended, they wrap round at both ends. */
  guint count;          /* The number of pulses. */
  guint n_revolutions;  /* The number of revolutions used, which is at most FX_MAX_ALIGNED_REVOLUTIONS. */
  double spacing;       /* The usual length of the shortest intervals. */
  FxWorkBudget *budget; /* The track's work budget, which is borrowed. */
} FxTimeline;

/* NULL if the track has too few pulses to hold a sector, or more than @budget allows. */
FxTimeline *fx_timeline_new (const FxTrack *track, FxWorkBudget *budget);
void fx_timeline_free (FxTimeline *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (FxTimeline, fx_timeline_free)

/* The first pulse at or after @time, or the count. */
guint fx_timeline_search (const FxTimeline *self, double time);
/* The indexes of the pulses in @span. A span that ends before it starts has none. */
static inline FxRange
fx_timeline_get_pulses (const FxTimeline *self, FxTimeSpan span)
{
  return (FxRange){ fx_timeline_search (self, span.start), fx_timeline_search (self, MAX (span.start, span.end)) };
}
