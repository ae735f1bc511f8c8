#include "model/drive/fx-capture.h"

#include "model/decode/fx-decode.h"
#include "model/edit/fx-weak-bits.h"

#include <math.h>

#define SWINGS_PER_TURN 2

/* The sum of three even draws is close enough to a bell, and has no far outliers. */
double
fx_capture_draw_error (GRand *random)
{
  guint32 bits = g_rand_int (random);

  return ((bits & 1023) + (bits >> 10 & 1023) + (bits >> 20 & 1023) - 1534.5) / 512;
}

static double
get_jitter (const FxCapture *self, guint32 angle)
{
  if (!fx_range_contains (self->worn, angle))
    return self->jitter;
  return self->jitter + self->worn_jitter * sin (G_PI * (angle - self->worn.start) / fx_range_length (self->worn));
}

static FxRevolution *
capture_revolution (const FxCapture *self, const FxRevolution *revolution, double cell, GRand *random)
{
  g_autoptr (FxFlux) ideal = fx_revolution_dup_flux (revolution);
  FxFlux *flux = fx_flux_new (ideal->count);
  double swing = 2 * G_PI * SWINGS_PER_TURN / FX_TURN;
  double phase = g_rand_double_range (random, 0, G_PI / 4);
  double earliest = 0;

  for (guint32 i = 0; i < ideal->count; i++)
    {
      double angle = ideal->at[i] + self->wow / swing * (sin (ideal->at[i] * swing + phase) - sin (phase));

      angle += fx_capture_draw_error (random) * get_jitter (self, ideal->at[i]) * cell;
      earliest = CLAMP (angle, earliest, FX_TURN - 1);
      flux->at[flux->count++] = (guint32) earliest;
    }
  return fx_revolution_new_flux (flux, fx_revolution_get_duration (revolution));
}

FxTrack *
fx_capture_track (const FxCapture *self, const FxTrack *track)
{
  g_autoptr (FxTrack) expanded = fx_track_to_revolutions (track, self->revolutions);
  g_autoptr (GRand) random = g_rand_new_with_seed (self->seed);
  FxTrack *result = fx_track_derive (expanded);

  result->cell_hint = 0;
  for (guint i = 0; i < expanded->revolutions->len; i++)
    fx_track_set_revolution (result, i,
                             capture_revolution (self, fx_track_get_revolution (expanded, i),
                                                 fx_track_get_layout (track)->pll.cell, random));
  return result;
}
