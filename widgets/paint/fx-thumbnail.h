/* A disk as a file manager shows it. */
#pragma once

#include "model/surface/fx-disk.h"

#include <cairo.h>

/* The first side that has tracks, with no text, on a clear ground of @size by @size pixels. It decodes only that side.
 */
cairo_surface_t *fx_thumbnail_render (const FxDisk *disk, guint size);
