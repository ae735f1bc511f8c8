/* Outlines and call-outs on the discs, for what is missing, faulty or undecoded. */
#pragma once

#include "widgets/paint/fx-band.h"
#include "widgets/paint/fx-discs.h"

#define FX_MAX_CALLOUTS 5

/* Where a call-out was drawn, and what it points at. */
typedef struct
{
  FxRect box; /* Empty if what it points at is out of view. */
  double x, y;
  FxCylHead place;
  guint32 angle;
} FxCalloutSpot;

typedef struct
{
  FxCalloutSpot spots[FX_MAX_CALLOUTS];
  guint count;
} FxCallouts;

/* The call-outs stay within @bounds. */
FxCallouts fx_callouts_paint (cairo_t *cr, const FxDisk *disk, const FxDiscs *discs, const FxBandStyle *style,
                              FxRect bounds);
/* As fx_discs_hit(), for a point on a call-out or at the end of its line. */
gboolean fx_callouts_hit (const FxCallouts *self, double x, double y, FxCylHead *place, guint32 *angle);
