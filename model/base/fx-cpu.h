/* Chooses at run time whether to use vector instructions. Every function that uses them has a plain version with the
 * same result. */
#pragma once

#include <glib.h>

#if defined(__x86_64__) && defined(__GNUC__)
#include <immintrin.h>
#define FX_HAS_AVX2 1
/* Marks a function that may be called only if fx_cpu_use_vectors(). */
#define FX_AVX2 __attribute__ ((target ("avx2")))
#else
#define FX_HAS_AVX2 0
#endif

/* FALSE on a processor without them, or with FLUXLENS_PLAIN in the environment. */
gboolean fx_cpu_use_vectors (void);
/* For comparing the two paths. It cannot turn on what the processor lacks. */
void fx_cpu_allow_vectors (gboolean allowed);
