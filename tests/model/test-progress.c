#include "model/base/fx-progress.h"
#include "tests/support/fx-test.h"

#define SIDE 100

static void
assert_progress (GCancellable *cancellable, double expected)
{
  g_assert_cmpfloat_with_epsilon (fx_progress_get (cancellable), expected, 1e-9);
}

static void
test_stages (void)
{
  g_autoptr (GCancellable) cancellable = fx_progress_new ();
  g_autoptr (GCancellable) plain = g_cancellable_new ();

  fx_progress_report (plain, 1, 2);
  assert_progress (plain, 0);
  {
    g_auto (FxStages) outer = fx_stages_begin (cancellable, 4);

    fx_progress_report (cancellable, 1, 2);
    assert_progress (cancellable, 0.125);
    fx_progress_report (cancellable, 1, 10);
    assert_progress (cancellable, 0.125);
    fx_stages_next (&outer);
    {
      g_auto (FxStages) inner = fx_stages_begin (cancellable, 5);

      fx_stages_next (&inner);
      fx_progress_report (cancellable, 1, 2);
      assert_progress (cancellable, 0.325);
    }
    fx_progress_report (cancellable, 1, 1);
    assert_progress (cancellable, 0.5);
  }
  fx_progress_report (cancellable, 3, 4);
  assert_progress (cancellable, 0.75);
}

static void
do_nothing (guint index, gpointer data)
{
}

static void
test_parallel (void)
{
  g_autoptr (GCancellable) cancellable = fx_progress_new ();
  g_auto (FxStages) stages = fx_stages_begin (cancellable, 2);

  fx_parallel_for (100, do_nothing, NULL, cancellable);
  assert_progress (cancellable, 0.5);
  fx_stages_next (&stages);
  g_cancellable_cancel (cancellable);
  fx_parallel_for (100, do_nothing, NULL, cancellable);
  assert_progress (cancellable, 0.5);
}

static void
count_cb (guint *count)
{
  g_assert_true (g_main_context_is_owner (NULL));
  (*count)++;
}

static void
test_notify (void)
{
  g_autoptr (GCancellable) progress = fx_progress_new ();
  guint count = 0;
  double fraction;

  g_signal_connect_swapped (progress, "notify::fraction", G_CALLBACK (count_cb), &count);
  fx_parallel_for (100, do_nothing, NULL, progress);
  g_assert_cmpuint (count, ==, 0);
  while (count == 0)
    g_main_context_iteration (NULL, TRUE);
  g_assert_cmpuint (count, ==, 1);
  g_object_get (progress, "fraction", &fraction, NULL);
  g_assert_cmpfloat (fraction, ==, 1);
}

static void
add_one (guint index, gpointer counts)
{
  ((guint *) counts)[index]++;
}

static void
fill_row (guint index, gpointer counts)
{
  fx_parallel_for (SIDE, add_one, (guint *) counts + (gsize) index * SIDE, NULL);
}

static gpointer
fill_square (gpointer counts)
{
  fx_parallel_for (SIDE, fill_row, counts, NULL);
  return NULL;
}

/* Nested loops on several threads share the one pool, and each index is still visited exactly once. */
static void
test_shared_pool (void)
{
  static guint counts[4][SIDE * SIDE];
  GThread *threads[G_N_ELEMENTS (counts)];

  for (guint i = 0; i < G_N_ELEMENTS (counts); i++)
    threads[i] = g_thread_new ("caller", fill_square, counts[i]);
  for (guint i = 0; i < G_N_ELEMENTS (counts); i++)
    {
      g_thread_join (threads[i]);
      for (guint k = 0; k < SIDE * SIDE; k++)
        g_assert_cmpuint (counts[i][k], ==, 1);
    }
}

int
main (int argc, char **argv)
{
  fx_test_init (&argc, &argv);
  g_test_add_func ("/progress/stages", test_stages);
  g_test_add_func ("/progress/parallel", test_parallel);
  g_test_add_func ("/progress/notify", test_notify);
  g_test_add_func ("/progress/shared-pool", test_shared_pool);
  return g_test_run ();
}
