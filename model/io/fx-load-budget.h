/* Keeps the work that a file causes in proportion to its size. The numbers are in fx-limits.h. */
#pragma once

#include "model/interfaces/fx-format.h"

/* The bytes that the image takes up where it is stored. */
gsize fx_load_get_size (const FxLoad *self);

/* Counts work that the loader is about to do, in cells. It fails with FX_ERROR_LIMIT once there is too much. */
gboolean fx_load_charge (FxLoad *self, guint64 cells, GError **error);

/* Fails with FX_ERROR_LIMIT if the disk would take too long to decode, and else gives each track its read limit.
 * It also reserves the memory for decoding, or fails with FX_ERROR_NO_MEMORY.
 * A loader that decodes tracks calls it first; for the others, it is called when they are done. */
gboolean fx_load_check_budget (FxLoad *self, GError **error);

/* Reserves the @size bytes that the loader will allocate for the tracks, in place of any earlier estimate. It fails
 * with FX_ERROR_NO_MEMORY. A loader of flux calls it if it unpacks the flux. */
gboolean fx_load_reserve (FxLoad *self, guint64 size, GError **error);
/* The same for a file of sectors or cells, whose size is guide enough. It is called before the loader of @format. */
gboolean fx_load_reserve_for_format (FxLoad *self, const FxFormat *format, GError **error);

/* Reserves the memory for writing @disk in @format, or fails with FX_ERROR_NO_MEMORY. */
FxReservation *fx_save_reserve (const FxDisk *disk, const FxFormat *format, GError **error);
