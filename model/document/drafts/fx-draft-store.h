/* The folder of one draft. The lock on it ends with its process, which is how a crash is told from a second program. */
#pragma once

#include "model/document/drafts/fx-draft.h"

/* Nothing is made until the first write. */
FxDraftStore *fx_draft_store_new (void);
/* The FxDraftStore of each draft that nobody is keeping. */
GPtrArray *fx_draft_store_list_abandoned (void);
FxDraftStore *fx_draft_store_ref (FxDraftStore *self);
void fx_draft_store_unref (FxDraftStore *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (FxDraftStore, fx_draft_store_unref)

const char *fx_draft_store_get_path (const FxDraftStore *self);
/* Writes only the tracks that have changed. A failure, or a kill, leaves the draft before. */
gboolean fx_draft_store_write (FxDraftStore *self, const FxDraft *draft, GCancellable *cancellable, GError **error);
/* A newer version gives FX_ERROR_UNSUPPORTED. Peeking is quick, and gives the disk without its tracks. */
FxDraft *fx_draft_store_read (const FxDraftStore *self, GError **error);
FxDraft *fx_draft_store_peek (const FxDraftStore *self, GError **error);
void fx_draft_store_remove (FxDraftStore *self);
