#include "model/fx-progress.h"
#include "tests/fx-test.h"

static void
assert_progress (GCancellable *cancellable, double expected)
{
  g_assert_cmpfloat_with_epsilon (fx_progress_get (cancellable), expected, 1e-9);
}

static void
test_stages (void)
{
  g_autoptr (GCancellable) cancellable = g_cancellable_new ();

  fx_progress_report (cancellable, 1, 2);
  assert_progress (cancellable, 0);
  fx_progress_watch (cancellable);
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
  g_autoptr (GCancellable) cancellable = g_cancellable_new ();
  g_auto (FxStages) stages = { NULL };

  fx_progress_watch (cancellable);
  stages = fx_stages_begin (cancellable, 2);
  fx_parallel_for (100, do_nothing, NULL, cancellable);
  assert_progress (cancellable, 0.5);
  fx_stages_next (&stages);
  g_cancellable_cancel (cancellable);
  fx_parallel_for (100, do_nothing, NULL, cancellable);
  assert_progress (cancellable, 0.5);
}

int
main (int argc, char **argv)
{
  fx_test_init (&argc, &argv);
  g_test_add_func ("/progress/stages", test_stages);
  g_test_add_func ("/progress/parallel", test_parallel);
  return g_test_run ();
}
