/* Watches the main thread and the views from outside, so that the application needs no code for being timed. */
#pragma once

#include "app/window/fx-window.h"

typedef struct
{
  gint64 painted;      /* When it ended. Times are in microseconds. */
  gint64 own_drawing;  /* What our views took to make their pixels. */
  gint64 whole;        /* With layout and GTK's renderer. */
  GdkTexture *surface; /* The picture of the discs, if they were drawn. */
} FxFrame;

typedef struct
{
  GArray *frames;       /* FxFrame. */
  GArray *key_presses;  /* When each reached the window. */
  gint64 longest_block; /* The longest time that the main loop went without looking for events. */
  gint64 started;
} FxFrameLog;

void fx_frame_log_attach (FxWindow *window);
/* Empties the one log, and gives it. Frames have their own_drawing only with @times_views, which makes them slower. */
const FxFrameLog *fx_frame_log_restart (gboolean times_views);
