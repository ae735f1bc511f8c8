/* The revolutions of a capture, end to end. A time is an angle plus FX_TURN for each revolution before. */
#pragma once

#include "model/fx-effort.h"
#include "model/fx-track.h"

#define FX_MAX_TAKES 16

typedef struct
{
  double start;
  double end;
} FxSpell;

typedef struct
{
  double *times; /* Of every pulse. Where the track is a circle, they run on round it at both ends. */
  guint count;
  guint n_revolutions; /* The first FX_MAX_TAKES at most. */
  double spacing;      /* The usual length of the shortest intervals. */
  FxEffort *effort;
} FxTimeline;

/* NULL if the track has too few pulses to hold a sector, or more than @effort allows. */
FxTimeline *fx_timeline_new (const FxTrack *track, FxEffort *effort);
void fx_timeline_free (FxTimeline *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (FxTimeline, fx_timeline_free)

/* The first pulse at or after @time, or the count. */
guint fx_timeline_search (const FxTimeline *self, double time);
/* A spell that ends before it starts has none. */
static inline FxRange
fx_timeline_get_pulses (const FxTimeline *self, FxSpell spell)
{
  return (FxRange){ fx_timeline_search (self, spell.start), fx_timeline_search (self, MAX (spell.start, spell.end)) };
}
