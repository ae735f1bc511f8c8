#include "model/base/fx-cpu.h"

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
