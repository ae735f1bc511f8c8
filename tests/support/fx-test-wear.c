#include "tests/support/fx-test-wear.h"

#include <math.h>

/* The spindle runs off centre once a turn, and the motor's poles tug at it more often. */
#define SLOW_SWINGS 1
#define FAST_SWINGS 4
#define FAST_SHARE 0.4

typedef struct
{
  const FxTestWear *wear;
  GRand *random;
  double cell;
  double *medium; /* The angle of each transition. */
  guint count;
} Surface;

/* Marsaglia's polar method. */
static double
draw_normal (GRand *random)
{
  for (;;)
    {
      double x = (gint32) g_rand_int (random) / (double) G_MAXINT32;
      double y = (gint32) g_rand_int (random) / (double) G_MAXINT32;
      double square = x * x + y * y;

      if (square > 0 && square < 1)
        return x * sqrt (-2 * log (square) / square);
    }
}

static gboolean
happens (GRand *random, double chance)
{
  return chance > 0 && g_rand_double (random) < chance;
}

/* Neighbours push each other apart, the harder the closer they are. */
static void
magnetise (Surface *self, const FxFlux *ideal)
{
  double shortest = FX_TURN;

  for (guint i = 1; i < ideal->count; i++)
    shortest = fmin (shortest, ideal->at[i] - ideal->at[i - 1]);
  for (guint i = 0; i < ideal->count; i++)
    {
      gboolean is_inner = i > 0 && i + 1 < ideal->count;
      double behind = is_inner ? shortest / (ideal->at[i] - ideal->at[i - 1]) : 0;
      double ahead = is_inner ? shortest / (ideal->at[i + 1] - ideal->at[i]) : 0;

      self->medium[i] = ideal->at[i] + self->cell * (self->wear->peak_shift * (behind * behind - ahead * ahead) +
                                                     self->wear->written_jitter * draw_normal (self->random));
    }
}

/* How far a speed that swings @swings times a turn has moved @angle, for a swing of 1. */
static double
measure_drift (double angle, guint swings, double phase)
{
  double rate = 2 * G_PI * swings / FX_TURN;

  return (cos (phase) - cos (angle * rate + phase)) / rate;
}

static void
add_pulse (FxFlux *flux, double angle)
{
  if (angle >= 0 && angle < FX_TURN && (flux->count == 0 || angle >= flux->at[flux->count - 1] + 1))
    flux->at[flux->count++] = (guint32) angle;
}

static FxFlux *
read_turn (const Surface *self)
{
  const FxTestWear *wear = self->wear;
  FxFlux *flux = fx_flux_new ((gsize) self->count * (wear->strays > 0 ? 2 : 1));
  double slow_phase = g_rand_double_range (self->random, 0, 2 * G_PI);
  double fast_phase = g_rand_double_range (self->random, 0, 2 * G_PI);
  double previous = 0;

  for (guint i = 0; i < self->count; i++)
    {
      double angle = self->medium[i] + wear->read_jitter * self->cell * draw_normal (self->random);

      angle += wear->wow * ((1 - FAST_SHARE) * measure_drift (angle, SLOW_SWINGS, slow_phase) +
                            FAST_SHARE * measure_drift (angle, FAST_SWINGS, fast_phase));
      if (happens (self->random, wear->strays))
        add_pulse (flux, previous + (angle - previous) * g_rand_double (self->random));
      if (!happens (self->random, wear->dropouts))
        add_pulse (flux, angle);
      previous = angle;
    }
  return flux;
}

FxTrack *
fx_test_wear_track (const FxTrack *track, const FxTestWear *wear)
{
  const FxRevolution *original = fx_track_get_revolution (track, 0);
  g_autoptr (FxFlux) ideal = fx_revolution_dup_flux (original);
  g_autoptr (GRand) random = g_rand_new_with_seed (wear->seed);
  g_autofree double *medium = g_new (double, ideal->count + 1);
  Surface surface = { wear, random, (double) FX_TURN / fx_revolution_get_cells (original)->count, medium,
                      ideal->count };
  FxTrack *worn = fx_track_new ();

  worn->holes = track->holes;
  worn->open_ended = track->open_ended;
  worn->scheme = track->scheme;
  magnetise (&surface, ideal);
  for (guint i = 0; i < wear->revolutions; i++)
    fx_track_add_revolution (worn,
                             fx_revolution_new_flux (read_turn (&surface), fx_revolution_get_duration (original)));
  return worn;
}

FxDisk *
fx_test_wear_disk (const FxDisk *disk, const FxTestWear *wear)
{
  FxDisk *worn = fx_disk_copy (disk);
  FxTestWear own = *wear;

  for (guint i = 0; i < disk->slots->len; i++, own.seed++)
    {
      const FxSlot *slot = fx_disk_get_slot (disk, i);

      if (!fx_track_is_empty (slot->track))
        fx_disk_set_track (worn, slot->place, fx_test_wear_track (slot->track, &own));
    }
  return worn;
}
