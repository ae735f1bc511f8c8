/* A number that the user may choose, with its range. */
#pragma once

#include "model/base/fx-base.h"

typedef struct
{
  const char *key;
  const char *name; /* Marked for translation. */
  guint32 min;
  guint32 max;
  guint32 value; /* In a listed template, the default. */
} FxParameter;

/* Fails with FX_ERROR_INVALID, saying what the range is. */
gboolean fx_parameter_check (const FxParameter *self, guint32 value, GError **error);
