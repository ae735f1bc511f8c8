/* One tab: a disk that is being opened, the reason why it could not be, or its editor. */
#pragma once

#include "app/editor/fx-editor.h"
#include "codecs/templates/fx-templates.h"
#include "model/document/drafts/fx-draft.h"

/* Its properties are "view-state", "document" and "title", which marks unsaved changes. Its signal "notice" has a
 * message for the user, and the action that shows the details or NULL. */
#define FX_TYPE_TAB (fx_tab_get_type ())
G_DECLARE_FINAL_TYPE (FxTab, fx_tab, FX, TAB, AdwBin)

FxTab *fx_tab_new (FxViewState *view_state);

/* Each is called once the tab is in its window. */
void fx_tab_open (FxTab *self, GFile *file);
/* @values, one for each parameter, may be NULL. It takes them over. */
void fx_tab_create (FxTab *self, const FxTemplate *template, guint32 *values);
/* A disk that nobody will miss: until it has been saved, it does not count as modified. */
void fx_tab_show_practice (FxTab *self, const FxImage *image, const char *name);
void fx_tab_recover (FxTab *self, FxDraftStore *store, const char *name);
/* Opens the file again, with the user's value for one more guess. */
void fx_tab_set_guess (FxTab *self, const char *key, const char *value);

/* Selects a sector and starts typing in it, as soon as the disk is open. */
void fx_tab_go_to (FxTab *self, const char *address);

/* NULL until the disk is open. */
FxEditor *fx_tab_get_editor (FxTab *self);
FxDocument *fx_tab_get_document (FxTab *self);
GFile *fx_tab_get_file (FxTab *self);
const char *fx_tab_get_name (FxTab *self);
gboolean fx_tab_is_modified (FxTab *self);
gboolean fx_tab_is_opening (FxTab *self);
/* Its window asks about unsaved work first. Nothing happens if it has been closed already. */
void fx_tab_close (FxTab *self);
/* For a tab that is about to be closed with the user's consent. Otherwise its unsaved work is offered again. */
void fx_tab_discard_draft (FxTab *self);
