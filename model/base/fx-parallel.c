#include "model/base/fx-parallel.h"

#include "model/base/fx-progress.h"
#include "model/base/fx-reservation.h"

/* The address space that a worker may take: its stack, the heap that the C library gives it, and a track's work. */
#define WORKER_SIZE (160 * FX_MIB)

/* It is reference-counted, because a busy pool may come to it after the caller has returned. */
typedef struct
{
  FxParallelFunc func;
  gpointer data;
  GCancellable *cancellable;
  guint count;
  int next;
  int done;

  GMutex mutex; /* Guards the members below. */
  GCond worker_left;
  guint n_workers;    /* The pool's threads that are running the loop. */
  gboolean is_closed; /* The caller has finished its part, so no more workers may join. */
} Loop;

static void
clear_loop (gpointer data)
{
  Loop *loop = data;

  g_mutex_clear (&loop->mutex);
  g_cond_clear (&loop->worker_left);
}

static void
run_loop (Loop *loop)
{
  while (!g_cancellable_is_cancelled (loop->cancellable))
    {
      guint index = g_atomic_int_add (&loop->next, 1);

      if (index >= loop->count)
        return;
      loop->func (index, loop->data);
      fx_progress_report (loop->cancellable, g_atomic_int_add (&loop->done, 1) + 1, loop->count);
    }
}

static void
work_cb (gpointer data, gpointer unused)
{
  Loop *loop = data;

  g_mutex_lock (&loop->mutex);
  if (!loop->is_closed)
    {
      loop->n_workers++;
      g_mutex_unlock (&loop->mutex);
      run_loop (loop);
      g_mutex_lock (&loop->mutex);
      loop->n_workers--;
      g_cond_signal (&loop->worker_left);
    }
  g_mutex_unlock (&loop->mutex);
  g_atomic_rc_box_release_full (loop, clear_loop);
}

static GThreadPool *
get_pool (void)
{
  static GThreadPool *pool;

  if (g_once_init_enter (&pool))
    g_once_init_leave (&pool, g_thread_pool_new (work_cb, NULL, (int) g_get_num_processors () - 1, FALSE, NULL));
  return pool;
}

/* Workers must not take the memory that the work itself needs. */
static guint
choose_n_workers (guint count)
{
  guint n_workers = CLAMP (count, 1, g_get_num_processors ()) - 1;

  while (n_workers > 0 && !fx_memory_check ((guint64) n_workers * WORKER_SIZE, NULL))
    n_workers /= 2;
  return n_workers;
}

void
fx_parallel_for (guint count, FxParallelFunc func, gpointer data, GCancellable *cancellable)
{
  Loop *loop = g_atomic_rc_box_new (Loop);
  guint n_workers = choose_n_workers (count);

  *loop = (Loop){ .func = func, .data = data, .cancellable = cancellable, .count = count };
  g_mutex_init (&loop->mutex);
  g_cond_init (&loop->worker_left);

  /* If a thread cannot be started, the others do its share, so that is no error. */
  g_mutex_lock (&loop->mutex);
  for (guint i = 0; i < n_workers; i++)
    g_thread_pool_push (get_pool (), g_atomic_rc_box_acquire (loop), NULL);
  g_mutex_unlock (&loop->mutex);
  run_loop (loop);

  g_mutex_lock (&loop->mutex);
  loop->is_closed = TRUE;
  while (loop->n_workers > 0)
    g_cond_wait (&loop->worker_left, &loop->mutex);
  g_mutex_unlock (&loop->mutex);
  g_atomic_rc_box_release_full (loop, clear_loop);
}
