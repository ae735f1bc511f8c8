/* What a screen reader sees of this program, asked for over the real AT-SPI bus. */
#pragma once

#include "tests/support/fx-test-window.h"

typedef struct
{
  char *role;
  char *name;
  char *description;
  gboolean is_focusable;
} FxAccessible;

void fx_accessible_free (FxAccessible *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (FxAccessible, fx_accessible_free)

/* In place of fx_test_window_init(). */
void fx_test_atspi_init (int *argc, char ***argv);
/* An FxAccessible for everything on show, depth first. */
GPtrArray *fx_test_atspi_list (void);
/* What the program last announced as having the keyboard. */
FxAccessible *fx_test_atspi_read_focused (void);
