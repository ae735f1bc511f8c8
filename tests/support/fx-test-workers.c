#include "tests/support/fx-test-workers.h"

#include "tests/support/fx-test-wrap.h"

#define WORK_KEY "fx-test-work"
#define PAUSE_US 1000

static int is_held;
static int n_tasks;

FX_WRAP (void, g_task_run_in_thread, GTask *task, GTaskThreadFunc work);

static void
work_when_free (GTask *task, gpointer source, gpointer data, GCancellable *cancellable)
{
  GTaskThreadFunc work = (GTaskThreadFunc) g_object_get_data (G_OBJECT (task), WORK_KEY);

  FX_HAPPENS_AFTER (task);
  while (g_atomic_int_get (&is_held))
    g_usleep (PAUSE_US);
  work (task, source, data, cancellable);
}

/* ThreadSanitizer must not take the count for an order between threads. */
static void
count_tasks (int change)
{
  __atomic_fetch_add (&n_tasks, change, __ATOMIC_RELAXED);
}

static void
task_ended_cb (gpointer work)
{
  count_tasks (-1);
}

void
wrap_g_task_run_in_thread (GTask *task, GTaskThreadFunc work)
{
  count_tasks (1);
  g_object_set_data_full (G_OBJECT (task), WORK_KEY, (gpointer) work, task_ended_cb);
  FX_HAPPENS_BEFORE (task);
  real_g_task_run_in_thread (task, work_when_free);
}

void
fx_test_hold_workers (void)
{
  g_atomic_int_set (&is_held, TRUE);
}

guint
fx_test_count_workers (void)
{
  return __atomic_load_n (&n_tasks, __ATOMIC_RELAXED);
}

void
fx_test_wait_for_workers (void)
{
  g_atomic_int_set (&is_held, FALSE);
  while (fx_test_count_workers () > 0)
    if (!g_main_context_iteration (NULL, FALSE))
      g_usleep (PAUSE_US);
}
