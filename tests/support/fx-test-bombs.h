/* Small files that ask for as much work or memory as their format lets them. */
#pragma once

#include "tests/support/fx-test-flux.h"

typedef struct
{
  const char *name; /* Of the file. */
  GByteArray *(*make) (guint size);
  guint size;
  const char *refusal; /* Part of the error, or NULL if the file opens. */
} FxTestBomb;

/* It ends in a row with no name. */
extern const FxTestBomb fx_test_bombs[];

/* As many tracks as may be opened, of random runs that no scheme reads. After each @n_pulses, @pause cells are empty.
 */
GByteArray *fx_test_make_unknown_bomb (guint seed, guint n_pulses, guint pause);
