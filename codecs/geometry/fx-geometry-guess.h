/* Choosing among the geometries that a dump may have. */
#pragma once

#include "codecs/geometry/fx-geometry.h"

#define FX_GUESS_GEOMETRY "geometry"

/* Records the guess, and gives the geometry that the user set, or else the one of @proposals that the content bears out
 * best. They are for fx_geometry_parse(), with the likeliest first. The guess is unsure if another could be right as
 * well: one of them, or a listed geometry of the same size. @is_named says that the file's suffix belongs to one kind
 * of disk, which rules out the others unless the content says otherwise. */
FxGeometry *fx_geometry_guess (FxLoad *load, const char *const *proposals, gboolean is_named, GError **error);
