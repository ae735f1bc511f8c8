/* Converts between the two ways to hold weak bits: as zones, or as revolutions that differ. Most formats have only
 * one. */
#pragma once

#include "model/decode/fx-layout.h"

/* A track of one revolution, with the best reading of each sector. Bytes that differed between revolutions become weak
 * zones. */
FxTrack *fx_track_to_weak_zones (const FxTrack *self);

/* A track with no zones, in which the cells that they covered differ from one revolution to the next. It has at least
 * @min_revolutions, and at least 3 if there were zones. The result is the same on every call. */
FxTrack *fx_track_to_revolutions (const FxTrack *self, guint min_revolutions);
