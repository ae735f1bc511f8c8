/* Draws thousands of boxes and digits. Cairo's cost is mostly per call, so a batch makes one call for each ink. */
#pragma once

#include "widgets/paint/fx-paint.h"

typedef struct FxBatch FxBatch;

typedef struct
{
  FxColour colour;
  double alpha;
  double size; /* Of text, which is in the font of fx_paint_use_mono(). */
  gboolean is_bold;
  gboolean is_slanted;
} FxInk;

FxBatch *fx_batch_new (cairo_t *cr);
/* Draws the boxes and then the text, each ink by ink in the order of first use, and frees the batch. */
void fx_batch_finish (FxBatch *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (FxBatch, fx_batch_finish)

void fx_batch_fill (FxBatch *self, FxRect rect, FxColour colour, double alpha);
/* @y is the middle of the text, and @style says only where @x is. */
void fx_batch_write (FxBatch *self, double x, double y, FxTextStyle style, FxInk ink, const char *text);
