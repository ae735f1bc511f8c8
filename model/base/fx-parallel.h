/* Spreading a loop over the processor's cores, with one pool of threads for the whole program. */
#pragma once

#include <gio/gio.h>

typedef void (*FxParallelFunc) (guint index, gpointer data);

/* Calls @func for 0 to @count - 1, and returns when all calls have. It skips the rest once cancelled. The calling
 * thread takes part, so @func may itself call this, and the loop ends even if the pool is busy or has no threads. */
void fx_parallel_for (guint count, FxParallelFunc func, gpointer data, GCancellable *cancellable);
