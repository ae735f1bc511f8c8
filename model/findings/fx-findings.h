/* What is unusual about a disk, and whether it is protection or damage. */
#pragma once

#include "model/query/fx-selection.h"

/* In the order in which they are listed. */
typedef enum
{
  FX_FINDING_PROTECTION,
  FX_FINDING_DAMAGE,
  FX_FINDING_TRAIT,
  FX_N_FINDING_KINDS
} FxFindingKind;

/* One trait or scheme, with every place that shows it. Its text is translated, and none of it is from the image. */
typedef struct
{
  FxFindingKind kind;
  const char *id; /* The ID of the trait, or of the first rule that matched. */
  const char *name;
  const char *variant; /* Or NULL. */
  const char *explanation;
  gboolean is_probable; /* Only the layout matches, and no signature does. */
  GArray *evidence;     /* The FxSelection that show it. There is at least one. */
} FxFinding;

/* FxFinding, by kind. It decodes the disk, and may run on any thread. Once cancelled, it finds nothing. */
GPtrArray *fx_findings_collect (const FxDisk *disk, GCancellable *cancellable);
/* One sentence that sums up all findings. */
char *fx_findings_summarise (const GPtrArray *findings);

static inline const FxSelection *
fx_finding_get_evidence (const FxFinding *self, guint index)
{
  return &g_array_index (self->evidence, FxSelection, index);
}
/* Such as "Speedlock (1988)" or "Probably Hexagon". */
char *fx_finding_dup_title (const FxFinding *self);
/* Such as "Track 0.0, sector 48" or "56 places on tracks 3.0–14.0". */
char *fx_finding_describe_places (const FxFinding *self, const FxDisk *disk);
/* The name of the kind in JSON. */
const char *fx_finding_kind_get_id (FxFindingKind kind);
const char *fx_finding_kind_get_name (FxFindingKind kind);
