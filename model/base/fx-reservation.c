/* Strict C11 hides MAP_ANONYMOUS. */
#define _DEFAULT_SOURCE 1 /* NOLINT(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

#include "model/base/fx-reservation.h"

#ifdef G_OS_UNIX
#include <sys/mman.h>
#endif

/* For all the allocations that are too small to be worth an estimate. */
#define SPARE_SIZE (24 * FX_MIB)

struct FxReservation
{
  guint64 size;
};

/* The lock also keeps one check's trial mapping from failing another's. */
G_LOCK_DEFINE_STATIC (reserved);
static guint64 reserved;

gboolean
fx_memory_fail (GError **error)
{
  return fx_fail (error, FX_ERROR_NO_MEMORY, _ ("There is not enough memory for this file"));
}

/* A mapping that is never touched is quick to make, whereas a debugging allocator fills every block that it gives. */
static gboolean
can_allocate (gsize size)
{
#ifdef G_OS_UNIX
  gpointer block = mmap (NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

  return block != MAP_FAILED && munmap (block, size) == 0;
#else
  g_autofree gpointer block = g_try_malloc (size);

  return block != NULL;
#endif
}

gboolean
fx_memory_check (guint64 size, GError **error)
{
  gboolean is_available;

  G_LOCK (reserved);
  is_available = can_allocate (MIN (size + reserved + SPARE_SIZE, G_MAXSIZE));
  G_UNLOCK (reserved);
  return is_available || fx_memory_fail (error);
}

FxReservation *
fx_reservation_new (guint64 size)
{
  FxReservation *self = g_atomic_rc_box_new (FxReservation);

  G_LOCK (reserved);
  self->size = size;
  reserved += size;
  G_UNLOCK (reserved);
  return self;
}

FxReservation *
fx_reservation_try_new (guint64 size, GError **error)
{
  g_autoptr (FxReservation) self = fx_reservation_new (size);

  return fx_memory_check (0, error) ? g_steal_pointer (&self) : NULL;
}

void
fx_reservation_release (FxReservation *self)
{
  G_LOCK (reserved);
  reserved -= self->size;
  self->size = 0;
  G_UNLOCK (reserved);
}

FxReservation *
fx_reservation_ref (FxReservation *self)
{
  return g_atomic_rc_box_acquire (self);
}

void
fx_reservation_unref (FxReservation *self)
{
  g_atomic_rc_box_release_full (self, (GDestroyNotify) fx_reservation_release);
}
