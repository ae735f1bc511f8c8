#include "model/fx-base.h"

#include "model/fx-cpu.h"
#include "model/fx-memory.h"
#include "model/fx-progress.h"

/* clang-format off */
G_DEFINE_QUARK (fx-error-quark, fx_error)
/* clang-format on */

FxLabel
fx_cylinder_label (guint quarter)
{
  static const char *const fractions[] = { "", ".25", ".5", ".75" };
  FxLabel label;

  g_snprintf (label.text, sizeof label.text, "%u%s", quarter / 4, fractions[quarter % 4]);
  return label;
}

FxLabel
fx_place_label (FxPlace place)
{
  FxLabel label;

  g_snprintf (label.text, sizeof label.text, "%s.%u", fx_cylinder_label (place.quarter).text, place.head);
  return label;
}

guint32
fx_angle_distance (guint32 a, guint32 b)
{
  guint32 apart = (MAX (a, b) - MIN (a, b)) % FX_TURN;

  return MIN (apart, FX_TURN - apart);
}

GArray *
fx_ranges_new (void)
{
  return g_array_new (FALSE, FALSE, sizeof (FxRange));
}

/* The first range that ends at or after @at. */
static guint
search_ranges (const GArray *ranges, guint32 at)
{
  guint low = 0, high = ranges->len;

  while (low < high)
    {
      guint middle = (low + high) / 2;

      if (g_array_index (ranges, FxRange, middle).end < at)
        low = middle + 1;
      else
        high = middle;
    }
  return low;
}

void
fx_ranges_add (GArray *ranges, FxRange range)
{
  guint first = search_ranges (ranges, range.start);
  guint last = first;

  if (range.end <= range.start)
    return;
  for (; last < ranges->len && g_array_index (ranges, FxRange, last).start <= range.end; last++)
    {
      range.start = MIN (range.start, g_array_index (ranges, FxRange, last).start);
      range.end = MAX (range.end, g_array_index (ranges, FxRange, last).end);
    }
  if (last > first)
    g_array_remove_range (ranges, first, last - first);
  g_array_insert_val (ranges, first, range);
}

gboolean
fx_ranges_contain (const GArray *ranges, guint32 at)
{
  guint index = ranges != NULL ? search_ranges (ranges, at) : 0;

  return ranges != NULL && index < ranges->len && fx_range_contains (g_array_index (ranges, FxRange, index), at);
}

guint32
fx_ranges_total (const GArray *ranges)
{
  guint32 total = 0;

  for (guint i = 0; ranges != NULL && i < ranges->len; i++)
    total += fx_range_length (g_array_index (ranges, FxRange, i));
  return total;
}

typedef struct
{
  FxParallelFunc func;
  gpointer data;
  GCancellable *cancellable;
  guint count;
  int next;
  int done;
} Loop;

static gpointer
run_loop (gpointer data)
{
  Loop *loop = data;
  guint index;

  fx_memory_prepare_thread ();
  while ((index = g_atomic_int_add (&loop->next, 1)) < loop->count && !g_cancellable_is_cancelled (loop->cancellable))
    {
      loop->func (index, loop->data);
      fx_progress_report (loop->cancellable, g_atomic_int_add (&loop->done, 1) + 1, loop->count);
    }
  return NULL;
}

void
fx_parallel_for (guint count, FxParallelFunc func, gpointer data, GCancellable *cancellable)
{
  Loop loop = { func, data, cancellable, count, 0 };
  g_autoptr (GPtrArray) threads = g_ptr_array_new ();

  fx_cpu_give_way ();
  for (guint i = 1; i < MIN (count, g_get_num_processors ()); i++)
    g_ptr_array_add (threads, g_thread_new ("fx-worker", run_loop, &loop));
  run_loop (&loop);
  for (guint i = 0; i < threads->len; i++)
    g_thread_join (g_ptr_array_index (threads, i));
}
