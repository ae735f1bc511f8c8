/* The playground: any bytes in every code, to flip, shake and read back. It needs no disk. */
#pragma once

#include <adwaita.h>

#define FX_TYPE_PLAYGROUND_WINDOW (fx_playground_window_get_type ())
G_DECLARE_FINAL_TYPE (FxPlaygroundWindow, fx_playground_window, FX, PLAYGROUND_WINDOW, AdwWindow)

/* @owner has one playground, which is made when first asked for and closes with it. */
void fx_playground_window_present (GtkWindow *owner);
