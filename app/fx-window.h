#pragma once

#include "app/fx-tab.h"

#define FX_TYPE_WINDOW (fx_window_get_type ())
G_DECLARE_FINAL_TYPE (FxWindow, fx_window, FX, WINDOW, AdwApplicationWindow)

/* In a new tab, unless the file is open already. */
void fx_window_open (FxWindow *self, GFile *file);
/* In a new tab, which takes the place of any that shows the same file unchanged. */
void fx_window_recover (FxWindow *self, FxDraftStore *store, const FxDraft *draft);
FxTab *fx_window_add_tab (FxWindow *self);
/* NULL on the welcome page. */
FxTab *fx_window_get_tab (FxWindow *self);
/* A reference to the FxDocument of each tab that has one. */
GPtrArray *fx_window_list_documents (FxWindow *self);
void fx_window_close_tab (FxWindow *self);

/* The message is not markup. @action, which may be NULL, goes on a button that says Details. */
void fx_window_notify (FxWindow *self, const char *message, const char *action);
