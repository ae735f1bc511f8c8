/* The pieces of a draft: an index, which is replaced whole, and a file of parts, which only grows. */
#pragma once

#include "model/document/drafts/fx-draft.h"

#define FX_DRAFT_VERSION 1
/* Where a part lies: its offset, size and SHA-256. */
#define FX_PART_TYPE "(tts)"

/* A track's origin may hold pointers, so it is not written: recovery takes it from the file's track in the same place.
 */
typedef enum
{
  FX_ORIGIN_NONE,
  FX_ORIGIN_EDITED,
  FX_ORIGIN_UNTOUCHED,
} FxOriginState;

/* A file of parts that is being added to. */
typedef struct FxPartWriter FxPartWriter;

/* A file of parts that is being read. One that cannot be opened has none. */
typedef struct FxPartReader FxPartReader;

char *fx_snapshot_dup_fingerprint (const FxSnapshot *snapshot);
