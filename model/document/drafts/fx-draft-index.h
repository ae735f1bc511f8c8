/* The index of a draft: all that a document and its disk hold, but for the bulk, which it points to. */
#pragma once

#include "model/document/drafts/fx-draft-private.h"
#include "model/document/drafts/fx-draft.h"

/* The bytes of the index file, which names its file of parts by @generation. NULL only if it is cancelled. */
GBytes *fx_draft_index_pack (const FxDraft *draft, const char *fingerprint, guint32 generation, FxPartWriter *parts,
                             GCancellable *cancellable);
/* Checks the version and the digest. */
GVariant *fx_draft_index_parse (GBytes *bytes, guint32 *generation, GError **error);
/* Without @parts, the tracks are left out. */
FxDraft *fx_draft_index_unpack (GVariant *index, FxPartReader *parts, GError **error);
