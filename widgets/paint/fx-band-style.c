#include "widgets/paint/fx-band-style.h"

#include "widgets/paint/fx-band.h"

void
fx_band_style_hold (const FxBandStyle *self)
{
  if (self->volume != NULL)
    fx_volume_ref (self->volume);
  if (self->diff != NULL)
    fx_diff_ref (self->diff);
  if (self->merge != NULL)
    fx_merge_ref (self->merge);
  if (self->missing != NULL)
    g_array_ref ((GArray *) self->missing);
}

void
fx_band_style_release (const FxBandStyle *self)
{
  if (self->volume != NULL)
    fx_volume_unref ((FxVolume *) self->volume);
  if (self->diff != NULL)
    fx_diff_unref ((FxDiff *) self->diff);
  if (self->merge != NULL)
    fx_merge_unref ((FxMerge *) self->merge);
  if (self->missing != NULL)
    g_array_unref ((GArray *) self->missing);
}
