#include "model/fx-cpu.h"

#include <sys/resource.h>
#include <unistd.h>

#define BACKGROUND_NICENESS 10

enum
{
  UNDECIDED,
  PLAIN,
  VECTORS
};

static int choice;

void
fx_cpu_allow_vectors (gboolean allowed)
{
#if FX_HAS_AVX2
  g_atomic_int_set (&choice, allowed && __builtin_cpu_supports ("avx2") ? VECTORS : PLAIN);
#else
  g_atomic_int_set (&choice, PLAIN);
#endif
}

gboolean
fx_cpu_use_vectors (void)
{
  if (G_UNLIKELY (g_atomic_int_get (&choice) == UNDECIDED))
    fx_cpu_allow_vectors (g_getenv ("FLUXLENS_PLAIN") == NULL);
  return g_atomic_int_get (&choice) == VECTORS;
}

void
fx_cpu_give_way (void)
{
#ifdef __linux__
  if (gettid () != getpid ())
    setpriority (PRIO_PROCESS, gettid (), MIN (getpriority (PRIO_PROCESS, getpid ()) + BACKGROUND_NICENESS, PRIO_MAX));
#endif
}
