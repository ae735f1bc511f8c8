/* Keeps the work that a file causes in proportion to its size. The numbers are in fx-limits.h. */
#pragma once

#include "model/fx-format.h"

/* The bytes that the image takes up where it is stored. */
gsize fx_load_get_size (const FxLoad *self);

/* Counts work that the loader is about to do, in cells. It fails with FX_ERROR_LIMIT once there is too much. */
gboolean fx_load_spend (FxLoad *self, guint64 cells, GError **error);

/* Fails with FX_ERROR_LIMIT if the disk would take too long to decode, and else gives each track its read limit.
 * A loader that decodes tracks calls it first; for the others, it is called when they are done. */
gboolean fx_load_weigh (FxLoad *self, GError **error);
