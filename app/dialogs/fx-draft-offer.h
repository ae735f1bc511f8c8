/* Offers the unsaved work that a crash left behind. */
#pragma once

#include "model/document/drafts/fx-draft.h"

#include <gtk/gtk.h>

/* @draft is without its tracks, which are in @store. */
typedef void (*FxRecoverFunc) (GtkWindow *window, FxDraftStore *store, const FxDraft *draft);

/* Looks for drafts in a thread, and asks about each in turn for as long as @window is shown. */
void fx_draft_offer_start (GtkWindow *window, FxRecoverFunc recover);
