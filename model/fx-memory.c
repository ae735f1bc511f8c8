#include "model/fx-memory.h"

#include <stdlib.h>
#include <sys/mman.h>

#ifdef __GLIBC__
#include <malloc.h>
#endif

/* Larger blocks are mapped on their own, and go back to the system when they are freed. */
#define LARGEST_HEAP_BLOCK (16 << 20)
#define HEAP_STEP (32 << 20)

static gboolean is_tuned;

void
fx_memory_ask_huge_pages (gpointer block, gsize size)
{
#ifdef MADV_HUGEPAGE
  gsize skipped = -GPOINTER_TO_SIZE (block) % FX_HUGE_PAGE;

  if (size >= skipped + FX_HUGE_PAGE)
    madvise ((guint8 *) block + skipped, (size - skipped) / FX_HUGE_PAGE * FX_HUGE_PAGE, MADV_HUGEPAGE);
#endif
}

void
fx_memory_tune (void)
{
#ifdef __GLIBC__
  is_tuned = mallopt (M_MMAP_THRESHOLD, LARGEST_HEAP_BLOCK) && mallopt (M_TOP_PAD, HEAP_STEP) &&
             mallopt (M_TRIM_THRESHOLD, 2 * HEAP_STEP);
#endif
  fx_memory_prepare_thread ();
}

/* The block comes from the unused end of this thread's heap and goes back there, where the advice outlives it. */
void
fx_memory_prepare_thread (void)
{
  gsize size = LARGEST_HEAP_BLOCK - FX_HUGE_PAGE;
  g_autofree guint8 *block = is_tuned ? g_try_malloc (size) : NULL;

  if (block != NULL)
    fx_memory_ask_huge_pages (block, size);
}
