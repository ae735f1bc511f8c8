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
