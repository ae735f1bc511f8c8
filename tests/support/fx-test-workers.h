/* Watching and holding back the program's worker threads. Link with test_workers, which puts these in GTask's way. */
#pragma once

#include <gio/gio.h>

/* Work that is started from now on does not begin until the next wait. */
void fx_test_hold_workers (void);
guint fx_test_count_workers (void);
/* Runs the main loop until all work has ended, with its callbacks and whatever those start. */
void fx_test_wait_for_workers (void);
