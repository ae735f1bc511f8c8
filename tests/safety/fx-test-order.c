/* GLib is not built with ThreadSanitizer, which therefore cannot see the order that its locks, counts and tasks give.
 * These tell it of that order, and of no other. */
#include "tests/support/fx-test-wrap.h"

#include <gio/gio.h>

FX_WRAP (void, g_mutex_lock, GMutex *mutex);
FX_WRAP (void, g_mutex_unlock, GMutex *mutex);
FX_WRAP (void, g_cond_wait, GCond *cond, GMutex *mutex);
FX_WRAP (gboolean, g_once_init_enter, volatile void *location);
FX_WRAP (void, g_once_init_leave, volatile void *location, gsize result);
FX_WRAP (gpointer, g_once_impl, GOnce *once, GThreadFunc func, gpointer data);
FX_WRAP (void, g_atomic_rc_box_release_full, gpointer box, GDestroyNotify clear);
FX_WRAP (void, g_task_return_boolean, GTask *task, gboolean result);
FX_WRAP (void, g_task_return_pointer, GTask *task, gpointer result, GDestroyNotify destroy);
FX_WRAP (void, g_task_return_error, GTask *task, GError *error);
FX_WRAP (gboolean, g_task_propagate_boolean, GTask *task, GError **error);
FX_WRAP (gpointer, g_task_propagate_pointer, GTask *task, GError **error);

typedef struct
{
  GOnce *once;
  GThreadFunc func;
  gpointer data;
} Once;

static _Thread_local GDestroyNotify next_clear;

void
wrap_g_mutex_lock (GMutex *mutex)
{
  real_g_mutex_lock (mutex);
  FX_HAPPENS_AFTER (mutex);
}

void
wrap_g_mutex_unlock (GMutex *mutex)
{
  FX_HAPPENS_BEFORE (mutex);
  real_g_mutex_unlock (mutex);
}

void
wrap_g_cond_wait (GCond *cond, GMutex *mutex)
{
  FX_HAPPENS_BEFORE (mutex);
  real_g_cond_wait (cond, mutex);
  FX_HAPPENS_AFTER (mutex);
}

gboolean
wrap_g_once_init_enter (volatile void *location)
{
  gboolean is_first = real_g_once_init_enter (location);

  FX_HAPPENS_AFTER (location);
  return is_first;
}

void
wrap_g_once_init_leave (volatile void *location, gsize result)
{
  FX_HAPPENS_BEFORE (location);
  real_g_once_init_leave (location, result);
}

static gpointer
run_once (gpointer data)
{
  const Once *call = data;
  gpointer result = call->func (call->data);

  FX_HAPPENS_BEFORE (&call->once->status);
  return result;
}

gpointer
wrap_g_once_impl (GOnce *once, GThreadFunc func, gpointer data)
{
  Once call = { once, func, data };
  gpointer result = real_g_once_impl (once, run_once, &call);

  FX_HAPPENS_AFTER (&once->status);
  return result;
}

static void
clear_box (gpointer box)
{
  FX_HAPPENS_AFTER (box);
  next_clear (box);
}

void
wrap_g_atomic_rc_box_release_full (gpointer box, GDestroyNotify clear)
{
  FX_HAPPENS_BEFORE (box);
  next_clear = clear;
  real_g_atomic_rc_box_release_full (box, clear_box);
}

void
wrap_g_task_return_boolean (GTask *task, gboolean result)
{
  FX_HAPPENS_BEFORE (task);
  real_g_task_return_boolean (task, result);
}

void
wrap_g_task_return_pointer (GTask *task, gpointer result, GDestroyNotify destroy)
{
  FX_HAPPENS_BEFORE (task);
  real_g_task_return_pointer (task, result, destroy);
}

void
wrap_g_task_return_error (GTask *task, GError *error)
{
  FX_HAPPENS_BEFORE (task);
  real_g_task_return_error (task, error);
}

gboolean
wrap_g_task_propagate_boolean (GTask *task, GError **error)
{
  FX_HAPPENS_AFTER (task);
  return real_g_task_propagate_boolean (task, error);
}

gpointer
wrap_g_task_propagate_pointer (GTask *task, GError **error)
{
  FX_HAPPENS_AFTER (task);
  return real_g_task_propagate_pointer (task, error);
}
