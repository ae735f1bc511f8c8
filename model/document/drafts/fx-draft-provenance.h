/* What each track's file did not store. A draft keeps it as one item of metadata, which any reader of version 1 can
 * pass over. */
#pragma once

#include "model/document/drafts/fx-draft.h"

/* A copy of @disk that has that item. */
FxDisk *fx_draft_add_provenance (const FxDisk *disk);
/* Moves the item from the metadata of a draft that is being read to its tracks. */
void fx_draft_take_provenance (FxDraft *draft);
