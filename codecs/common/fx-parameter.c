#include "codecs/common/fx-parameter.h"

gboolean
fx_parameter_check (const FxParameter *self, guint32 value, GError **error)
{
  if (value >= self->min && value <= self->max)
    return TRUE;
  return fx_fail (error, FX_ERROR_INVALID, _ ("%s must be from %u to %u, not %u"), _ (self->name), self->min, self->max,
                  value);
}
