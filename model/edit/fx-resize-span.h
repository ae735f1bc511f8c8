/* Replaces a span of cells by one of another length. What follows moves, up to a gap whose slack makes up the
 * difference. That is the final gap, or the longest one if a sector lies across the index. */
#pragma once

#include "model/edit/fx-gap-slack.h"

#define FX_NO_CELLS ((FxRange){ FX_NO_CELL, FX_NO_CELL })

/* The caller sets replaced, is_raw and shortens. */
typedef struct
{
  const FxTrack *track;
  guint revolution;                   /* The revolution that the cell numbers refer to. */
  const FxDecodedRevolution *decoded; /* That revolution, decoded. */
  GArray *gaps;                       /* Every FxGap of the revolution. */
  FxGap final;                        /* The gap that shrinks or grows to make up the difference. */
  FxRange frame;     /* One turn that ends in that gap. The cells of the members below lie within it. */
  guint32 slack;     /* The cell at which the slack of that gap starts. */
  FxRange replaced;  /* The cells to replace. */
  gboolean is_raw;   /* The clock cells at the joins are not corrected. */
  gboolean shortens; /* Cells that are freed are removed from the track, and not made up with filler. */
  GArray *pieces;    /* The parts of the replacement, in order. */
} FxSpanEdit;

/* The gap that makes up the difference is chosen outside @edited. Pass FX_NO_CELLS to allow any gap. */
FxSpanEdit *fx_span_edit_new (const FxTrack *track, guint revolution, FxRange edited);
void fx_span_edit_free (FxSpanEdit *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (FxSpanEdit, fx_span_edit_free)

/* The same cells within the frame: a turn later, if they lie before it. */
FxRange fx_span_edit_unwrap (const FxSpanEdit *self, FxRange cells);
/* How many cells longer than the replaced span the replacement may be. */
guint32 fx_span_edit_get_slack (const FxSpanEdit *self);

/* These append to the replacement: old cells of the frame, or new ones, which it takes over. */
void fx_span_edit_copy (FxSpanEdit *self, FxRange cells, double stretch);
void fx_span_edit_add (FxSpanEdit *self, FxCells *cells);
/* A new gap of @scheme, which may be shrunk like the old ones. */
void fx_span_edit_add_gap (FxSpanEdit *self, const FxScheme *scheme, guint step, guint32 count);

FxTrack *fx_span_edit_apply (const FxSpanEdit *self, FxOverflow *overflow, GError **error);
