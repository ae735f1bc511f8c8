/* The findings of a disk, summed up. */
#pragma once

#include "model/findings/fx-findings.h"

typedef struct
{
  FxVerdictKind kind;
  char *sentence; /* Such as "This disk is damaged." */
  char *figures;  /* Such as "78 of 560 sectors are missing.", in whole sentences. It may be empty. */
} FxVerdict;

/* @findings are those of @disk. */
FxVerdict *fx_verdict_new (const FxDisk *disk, const GPtrArray *findings);
void fx_verdict_free (FxVerdict *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (FxVerdict, fx_verdict_free)

/* The sentence and then the figures. */
char *fx_verdict_dup_text (const FxVerdict *self);
/* Its name in JSON. */
const char *fx_verdict_kind_get_id (FxVerdictKind kind);
