#include "codecs/common/fx-hard-sectors.h"

#include "model/edit/fx-weak-bits.h"

#include <math.h>

#define MIN_HOLES 4
#define MAX_HOLES 64
#define TOLERANCE 0.15
/* Only 8-inch disks, which turn at 360 rpm, have their holes closer than this. */
#define EIGHT_INCH_SPACING_NS 7e6

typedef struct
{
  const double *lengths;
  guint count;
  double spacing;
} Pulses;

/* Part of a turn. */
typedef struct
{
  FxRevolution *whole;
  FxRange angles;
} Slice;

static gboolean
lasts (const Pulses *self, guint index, double share)
{
  return index < self->count && fabs (self->lengths[index] / self->spacing - share) < TOLERANCE;
}

/* Where the next two short times begin, or the count. */
static guint
find_index_hole (const Pulses *self, guint from)
{
  while (from < self->count && !(lasts (self, from, 0.5) && lasts (self, from + 1, 0.5)))
    from++;
  return MIN (from, self->count);
}

/* A capture of little more than a turn may start anywhere, so what it lacks at its end is taken from a turn before. */
static guint
wrap (const Pulses *self, guint index, guint holes)
{
  return index < self->count ? index : index - holes - 1;
}

static gboolean
is_turn (const Pulses *self, guint start, guint holes)
{
  for (guint i = 0; i <= holes; i++)
    if (!lasts (self, wrap (self, start + i, holes), i + 1 < holes ? 1 : 0.5))
      return FALSE;
  return TRUE;
}

/* Where each turn starts. */
static GArray *
list_turns (const Pulses *self, guint holes)
{
  GArray *starts = g_array_new (FALSE, FALSE, sizeof (guint));

  for (guint start = 0; start < self->count && holes < self->count; start++)
    if ((start + holes < self->count || starts->len == 0) && is_turn (self, start, holes))
      g_array_append_val (starts, start);
  return starts;
}

guint
fx_hard_sectors_count (const double *lengths, guint count, double *spacing)
{
  Pulses self = { lengths, count };
  g_autoptr (GArray) starts = NULL;
  guint first, second;
  double holes;

  if (count <= MIN_HOLES)
    return 0;
  /* The very first may be partial, and at most two in a row are short. */
  *spacing = self.spacing = MAX (lengths[1], MAX (lengths[2], lengths[3]));
  first = find_index_hole (&self, 0);
  second = find_index_hole (&self, first + 2);
  holes = second < count ? second - first - 1
                         : round (FX_NS_PER_MINUTE / (self.spacing < EIGHT_INCH_SPACING_NS ? 360 : 300) / self.spacing);
  if (!(holes >= MIN_HOLES && holes <= MAX_HOLES))
    return 0;
  starts = list_turns (&self, (guint) holes);
  return starts->len > 0 ? (guint) holes : 0;
}

gboolean
fx_hard_sectors_are_plausible (guint holes)
{
  return holes >= MIN_HOLES && holes <= MAX_HOLES;
}

int
fx_hard_sectors_find_first (const double *lengths, guint count)
{
  Pulses self = { lengths, count };

  if (!fx_hard_sectors_are_plausible (count - 1))
    return -1;
  for (guint i = 0; i < count; i++)
    self.spacing += lengths[i] / (count - 1);
  for (guint start = 0; start < count; start++)
    if (is_turn (&self, start, count - 1))
      return (int) start;
  return -1;
}

static guint64
sum_durations (const GPtrArray *parts)
{
  guint64 total = 0;

  for (guint i = 0; i < parts->len; i++)
    total += fx_revolution_get_duration (g_ptr_array_index (parts, i));
  return total;
}

static FxFlux *
unpack_parts (gconstpointer data)
{
  const GPtrArray *parts = data;
  g_autoptr (GPtrArray) fluxes = g_ptr_array_new_with_free_func ((GDestroyNotify) fx_flux_unref);
  double total = (double) sum_durations (parts), start = 0;
  gsize count = 0;
  FxFlux *flux;

  for (guint i = 0; i < parts->len; i++)
    {
      g_ptr_array_add (fluxes, fx_revolution_dup_flux (g_ptr_array_index (parts, i)));
      count += ((const FxFlux *) g_ptr_array_index (fluxes, i))->count;
    }
  flux = fx_flux_new (count);
  for (guint i = 0; i < parts->len; i++)
    {
      const FxFlux *part = g_ptr_array_index (fluxes, i);
      double share = (double) fx_revolution_get_duration (g_ptr_array_index (parts, i)) / total;

      for (guint32 k = 0; k < part->count; k++)
        flux->at[flux->count++] = (guint32) MIN (start + part->at[k] * share + 0.5, FX_TURN - 1);
      start += share * FX_TURN;
    }
  return flux;
}

FxTrack *
fx_hard_sectors_join (FxTrack *track)
{
  g_autoptr (FxTrack) cut = track;
  g_autofree double *lengths = g_new0 (double, cut->revolutions->len + 1);
  Pulses pulses = { lengths, cut->revolutions->len };
  g_autoptr (GArray) starts = NULL;
  guint holes;

  for (guint i = 0; i < pulses.count; i++)
    lengths[i] = (double) fx_revolution_get_duration (fx_track_get_revolution (cut, i));
  holes = fx_hard_sectors_count (lengths, pulses.count, &pulses.spacing);
  if (holes == 0)
    return g_steal_pointer (&cut);
  starts = list_turns (&pulses, holes);
  track = fx_track_copy (cut);
  track->holes = holes;
  track->splice = 0;
  g_ptr_array_set_size (track->revolutions, 0);
  for (guint turn = 0; turn < starts->len; turn++)
    {
      GPtrArray *parts = g_ptr_array_new_with_free_func ((GDestroyNotify) fx_revolution_unref);

      for (guint i = 0; i <= holes; i++)
        g_ptr_array_add (parts, fx_revolution_ref (fx_track_get_revolution (
                                    cut, wrap (&pulses, g_array_index (starts, guint, turn) + i, holes))));
      fx_track_add_revolution (track, fx_revolution_new_packed (unpack_parts, parts, (GDestroyNotify) g_ptr_array_unref,
                                                                sum_durations (parts)));
    }
  return track;
}

static FxFlux *
unpack_slice (gconstpointer data)
{
  const Slice *slice = data;
  g_autoptr (FxFlux) whole = fx_revolution_dup_flux (slice->whole);
  guint32 first = fx_flux_search (whole, slice->angles.start), end = fx_flux_search (whole, slice->angles.end);
  FxFlux *flux = fx_flux_new (end - first);

  for (guint32 i = first; i < end; i++)
    flux->at[flux->count++] =
        (guint64) (whole->at[i] - slice->angles.start) * FX_TURN / fx_range_length (slice->angles);
  return flux;
}

static void
slice_free (gpointer slice)
{
  fx_revolution_unref (((Slice *) slice)->whole);
  g_free (slice);
}

guint32
fx_hard_sectors_get_pulse_angle (guint pulse, guint holes)
{
  return (guint64) FX_TURN * (pulse < holes ? 2 * pulse : holes + pulse - 1) / (2 * holes);
}

FxTrack *
fx_hard_sectors_split (const FxTrack *track, guint min_turns)
{
  g_autoptr (FxTrack) expanded = NULL;
  guint holes = track->holes;
  FxTrack *cut;

  if (!fx_hard_sectors_are_plausible (holes) || fx_track_is_empty (track))
    return fx_track_ref (track);
  expanded = fx_track_to_revolutions (track, min_turns);
  cut = fx_track_new ();
  fx_track_add_provenance (cut, track);
  for (guint i = 0; i < MIN (expanded->revolutions->len, FX_MAX_REVOLUTIONS / (holes + 1)) * (holes + 1); i++)
    {
      guint pulse = i % (holes + 1);
      Slice slice = { fx_revolution_ref (fx_track_get_revolution (expanded, i / (holes + 1))),
                      { fx_hard_sectors_get_pulse_angle (pulse, holes),
                        fx_hard_sectors_get_pulse_angle (pulse + 1, holes) } };
      guint64 duration =
          llround ((double) fx_revolution_get_duration (slice.whole) * fx_range_length (slice.angles) / FX_TURN);

      fx_track_add_revolution (
          cut, fx_revolution_new_packed (unpack_slice, g_memdup2 (&slice, sizeof slice), slice_free, duration));
    }
  return cut;
}

void
fx_hard_sectors_set_media (FxDisk *disk, guint otherwise)
{
  guint votes[MAX_HOLES + 1] = { 0 };
  guint holes = otherwise, most = 0;

  for (guint i = 0; i < disk->slots->len; i++)
    {
      guint own = fx_disk_get_slot (disk, i)->track->holes;

      if (own > 0 && own <= MAX_HOLES && ++votes[own] > most)
        {
          most = votes[own];
          holes = own;
        }
    }
  if (holes == 0)
    return;
  disk->media.holes = holes;
  for (guint i = 0; i < disk->slots->len; i++)
    if (fx_disk_get_slot (disk, i)->track->holes == 0)
      {
        FxTrack *copy = fx_track_copy (fx_disk_get_slot (disk, i)->track);

        copy->holes = holes;
        fx_disk_set_track (disk, fx_disk_get_slot (disk, i)->place, copy);
      }
}
