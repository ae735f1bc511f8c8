/* A short job spends a third of its time in the kernel, being handed memory a page at a time. These ask for less of
 * that, and do nothing on a system that cannot be asked. */
#pragma once

#include <glib.h>

#define FX_HUGE_PAGE ((gsize) 2 << 20)

/* Asks for huge pages wherever a whole one lies within the block. */
void fx_memory_ask_huge_pages (gpointer block, gsize size);
/* Makes the heap grow in large steps, and keep what is freed. For a program to call first. */
void fx_memory_tune (void);
/* Once it is tuned, the next few MiB that this thread allocates come in huge pages. */
void fx_memory_prepare_thread (void);
