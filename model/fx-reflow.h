/* Replacing a stretch of cells by one of another length. What follows moves, up to the gap that gives the room. */
#pragma once

#include "model/fx-room.h"

#define FX_ANYWHERE ((FxRange){ FX_NO_CELL, FX_NO_CELL })

typedef struct
{
  const FxTrack *track;
  guint revolution;
  const FxReading *reading;
  GArray *gaps;      /* FxGap. */
  FxGap final;       /* The one that gives and takes room. */
  FxRange frame;     /* One turn that ends in that gap. The cells of the other members lie within it. */
  guint32 spare;     /* Where the spare stretch of that gap starts. */
  FxRange replaced;  /* For the caller to set. */
  gboolean is_raw;   /* For the caller to set: clock cells at the joins stay as they are. */
  gboolean shortens; /* For the caller to set: cells that are freed leave the track. */
  GArray *pieces;
} FxReflow;

/* The room will not come from @edited, which may be FX_ANYWHERE. */
FxReflow *fx_reflow_new (const FxTrack *track, guint revolution, FxRange edited);
void fx_reflow_free (FxReflow *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (FxReflow, fx_reflow_free)

/* The same cells within the frame: a turn later, if they lie before it. */
FxRange fx_reflow_unwrap (const FxReflow *self, FxRange cells);
/* How many cells the replacement may add. */
guint32 fx_reflow_get_room (const FxReflow *self);

/* These append to the replacement: old cells of the frame, or new ones, which it takes over. */
void fx_reflow_copy (FxReflow *self, FxRange cells, double stretch);
void fx_reflow_add (FxReflow *self, FxCells *cells);
/* A new gap of @scheme, which may be shrunk like the old ones. */
void fx_reflow_add_gap (FxReflow *self, const FxScheme *scheme, guint step, guint32 count);

FxTrack *fx_reflow_apply (const FxReflow *self, FxFit *fit, GError **error);
