/* The entry point for libFuzzer. $FX_FUZZ_TARGET names the target, and $FX_FUZZ_SECONDS limits the CPU time;
 * build-aux/fuzz runs it. */
#include "tests/fuzz/fx-fuzz.h"

#include "codecs/fx-codecs.h"

#include <locale.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/time.h>
#include <time.h>

/* The sanitizers and the counting of edges make a run well over ten times slower. */
#define LONGEST_RUN_S 30

int LLVMFuzzerTestOneInput (const guint8 *data, size_t size);

static const FxFuzzTarget *target;

/* This stands in for GLib's. On one thread, an input always takes the same path. */
guint
g_get_num_processors (void)
{
  return 1;
}

/* libFuzzer's own limit goes by the clock, which says little on a busy machine. It ends tidily on an interrupt. */
static void
stop_when_due (void)
{
  const char *text = g_getenv ("FX_FUZZ_SECONDS");
  double seconds = text != NULL ? g_ascii_strtod (text, NULL) : 0;

  if (seconds > 0 && (double) clock () / CLOCKS_PER_SEC >= seconds)
    (void) raise (SIGINT);
}

/* libFuzzer keeps the input that it was running at an abort. */
static void
overdue_cb (int number)
{
  abort ();
}

static void
start (void)
{
  (void) signal (SIGPROF, overdue_cb);
  (void) setlocale (LC_ALL, "C.UTF-8");
  g_log_set_always_fatal (G_LOG_LEVEL_CRITICAL | G_LOG_LEVEL_WARNING);
  fx_codecs_install ();
  target = fx_fuzz_find_target (g_getenv ("FX_FUZZ_TARGET"));
  if (target == NULL)
    g_error ("FX_FUZZ_TARGET names no target");
}

int
LLVMFuzzerTestOneInput (const guint8 *data, size_t size)
{
  g_autoptr (GBytes) input = g_bytes_new (data, size);

  if (target == NULL)
    start ();
  stop_when_due ();
  setitimer (ITIMER_PROF, &(struct itimerval){ .it_value.tv_sec = LONGEST_RUN_S }, NULL);
  target->run (target, input);
  return 0;
}
