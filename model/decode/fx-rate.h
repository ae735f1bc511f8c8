/* Measuring a track's cell length from its intervals. */
#pragma once

#include "model/interfaces/fx-encoding.h"

typedef struct
{
  const FxEncoding *encoding;
  double cell; /* The angle of one cell. */
  double fit;  /* 1 if every interval is a whole number of cells that the code allows; about 0 or less for noise. */
} FxRate;

/* The best cell for each of the NULL-terminated @encodings, as a GArray of FxRate with the best fit first. */
GArray *fx_rate_measure (const FxFlux *flux, const FxEncoding *const *encodings);

/* The usual interval, from a sample. @flux has two transitions or more. */
double fx_rate_estimate_median (const FxFlux *flux);
/* The cell of a code with longer runs, or 0 unless such a code fits better than all that are @known. */
double fx_rate_measure_unknown (const FxFlux *flux, const FxEncoding *const *known);
