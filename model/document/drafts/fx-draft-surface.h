/* A track's revolutions as bytes. No image format will do: each rounds the angles, or has no place for cells. */
#pragma once

#include "model/surface/fx-track.h"

/* A track's revolutions, exactly. */
GBytes *fx_surface_pack (const FxTrack *track);
gboolean fx_surface_unpack (GBytes *bytes, FxTrack *track);

/* GVariant's serial form, little-endian. The first takes over a floating @value; the second gives NULL for bad data. */
GBytes *fx_variant_pack (GVariant *value);
GVariant *fx_variant_unpack (const char *type, GBytes *bytes);
