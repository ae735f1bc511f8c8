/* The size and arrangement of the window, kept in the settings from one run to the next. */
#pragma once

#include "app/editor/fx-view-state.h"

#include <adwaita.h>

/* Call it once the window has the actions of @view_state. The first time, it suits the screen. */
void fx_window_state_restore (GtkApplicationWindow *window, FxViewState *view_state);
void fx_window_state_save (GtkApplicationWindow *window, FxViewState *view_state);

/* A divider that the user has moved stands there again in every paned of that @name. */
void fx_window_state_follow_paned (GtkPaned *paned, const char *name);
