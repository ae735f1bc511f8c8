/* What the files of the hex view share. */
#pragma once

#include "widgets/fx-hex-view.h"

struct _FxHexView
{
  FxView parent_instance;

  FxScope scope;
  FxHexStyle style;
  FxByteMap *map;
  FxHexGrid grid;
  FxHexCursor cursor;
  GtkIMContext *input_method;
  gboolean is_driving; /* The document is changing because of this view, so the cursor stays. */
  gboolean has_typed;  /* An earlier digit of this unit made the last step. */
};

/* With @extend, the selection keeps its anchor. */
void fx_hex_view_move_cursor (FxHexView *self, gint64 unit, gboolean extend);
