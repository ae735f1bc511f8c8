/* Whether part of a disk is lost because its file ends early. The disk itself cannot show that, since the tracks
 * that are gone look like unformatted ones. */
#pragma once

#include "model/surface/fx-disk.h"

#define FX_META_INCOMPLETE "incomplete"

/* Most loaders reach this through fx_load_warn_lost(). */
static inline void
fx_disk_mark_incomplete (FxDisk *self)
{
  fx_disk_set_metadata (self, FX_META_INCOMPLETE, "1", 1);
}
static inline gboolean
fx_disk_is_incomplete (const FxDisk *self)
{
  return fx_disk_get_metadata (self, FX_META_INCOMPLETE) != NULL;
}
