/* Content that an image holds beside its tracks. The loss report, the comparison and merging all count it. */
#pragma once

#include "model/compare/fx-loss.h"

typedef struct
{
  const char *key;        /* Of the disk's metadata. */
  FxLossKind loss;        /* Its ID names the extra in JSON. */
  const char *difference; /* A sentence for two disks that differ in it, marked for translation. */
  const char *not_merged; /* A sentence for a merge that leaves it out, with %s for the dump. */
} FxExtra;

#define FX_N_EXTRAS 3
extern const FxExtra fx_extras[FX_N_EXTRAS];

/* Whether @disk has the extra, and @other lacks it or has another. */
gboolean fx_extra_is_lost (const FxExtra *self, const FxDisk *disk, const FxDisk *other);
