/* GLib ends the program when an allocation fails. So work whose memory grows with a file estimates what it needs, and
 * checks before it starts that the system can give that much. Any thread may call these. */
#pragma once

#include "model/base/fx-base.h"

/* Whether @size bytes can be had beside all that is reserved, with some to spare for small allocations. It fails with
 * FX_ERROR_NO_MEMORY. */
gboolean fx_memory_check (guint64 size, GError **error);
/* Sets FX_ERROR_NO_MEMORY and returns FALSE. */
gboolean fx_memory_fail (GError **error);

/* Memory that some work has yet to allocate. It takes none itself, but every check counts it, so that two jobs cannot
 * both rely on the same free memory. Reference-counted. */
typedef struct FxReservation FxReservation;

/* It checks nothing, so call fx_memory_check() afterwards. */
FxReservation *fx_reservation_new (guint64 size);
/* The same, followed by that check. */
FxReservation *fx_reservation_try_new (guint64 size, GError **error);
/* Ends the reservation before its last reference goes. */
void fx_reservation_release (FxReservation *self);
FxReservation *fx_reservation_ref (FxReservation *self);
void fx_reservation_unref (FxReservation *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (FxReservation, fx_reservation_unref)
