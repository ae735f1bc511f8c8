/* The main window: a header, and the tabs or the welcome page. The application adds its commands. */
#pragma once

#include "app/editor/fx-tab.h"

/* Its properties are "view-state", and the selected "tab" and its "document". */
#define FX_TYPE_WINDOW (fx_window_get_type ())
G_DECLARE_FINAL_TYPE (FxWindow, fx_window, FX, WINDOW, AdwApplicationWindow)

/* In a new tab, unless the file is open already. */
void fx_window_open (FxWindow *self, GFile *file);
/* Asks about each draft that a crash has left. */
void fx_window_offer_drafts (FxWindow *self);
FxTab *fx_window_add_tab (FxWindow *self);
/* NULL on the welcome page. */
FxTab *fx_window_get_tab (FxWindow *self);
/* That of the selected tab, or NULL. */
FxDocument *fx_window_get_document (FxWindow *self);
FxViewState *fx_window_get_view_state (FxWindow *self);
/* A reference to the FxDocument of each tab that has one. */
GPtrArray *fx_window_list_documents (FxWindow *self);
void fx_window_close_tab (FxWindow *self);

/* The message is not markup. @action, which may be NULL, goes on a button that says Details. */
void fx_window_notify (FxWindow *self, const char *message, const char *action);
