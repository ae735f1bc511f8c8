/* Follows a document with its draft. One job runs at a time, and a state that is overtaken is never written. */
#pragma once

#include "model/document/drafts/fx-draft.h"

/* @store is that of the draft that the document was recovered from, or NULL. */
FxAutosaver *fx_autosaver_new (FxDocument *document, FxDraftStore *store);
/* Whether the draft on disk is not yet that of the document's present state. */
gboolean fx_autosaver_is_behind (const FxAutosaver *self);
/* Both end the keeping, without waiting. The first leaves a last draft of any unsaved work, and the second none. */
void fx_autosaver_free (FxAutosaver *self);
void fx_autosaver_discard (FxAutosaver *self);
