#include "model/drive/fx-head.h"

#include "model/decode/fx-decode.h"
#include "model/edit/fx-patch.h"

#include <math.h>

#define QUIET_NS 16000.0
#define QUIET_SPREAD 1.25
/* The shortest interval of a double-density disk. Each higher density halves it. */
#define SHORTEST_INTERVAL (FX_TURN / 50000.0)
/* The filter leaves room for peak shift. */
#define FILTER_SHARE 0.4
/* The intervals of noise, in multiples of the filter's limit. */
#define NOISE_SHORTEST 1.5
#define NOISE_LONGEST 6.0

FxAmplifier
fx_amplifier_for_track (const FxMedia *media, const FxTrack *track, guint64 duration)
{
  const FxLayout *layout = fx_track_get_layout (track);
  guint halvings = MAX (media->density, FX_DENSITY_DOUBLE) - FX_DENSITY_DOUBLE;
  FxAmplifier self = { FILTER_SHARE * SHORTEST_INTERVAL / (1U << halvings), QUIET_NS * FX_TURN / (double) duration };

  if (layout->sectors->len > 0)
    {
      self.closest = FILTER_SHARE * layout->encoding->min_run * layout->pll.cell;
      /* The Famicom's own intervals reach 21 µs, so the amplifier of its drive must be slower. */
      self.quiet = MAX (self.quiet, (layout->encoding->max_run + 1.5) * layout->pll.cell);
    }
  self.closest = MAX (self.closest, (double) FX_TURN / FX_MAX_CELLS);
  self.quiet = MAX (self.quiet, self.closest);
  return self;
}

/* Where revolution @to shows the spot at @angle of revolution @from. */
static double
align_angle (const FxLayout *layout, guint from, double angle, guint to)
{
  double cell;

  if (from == to)
    return angle;
  cell = MAX (fx_decoded_get_cell (fx_layout_get_revolution (layout, from), angle), 0);
  return fx_decoded_get_angle (fx_layout_get_revolution (layout, to),
                               (double) fx_layout_align (layout, from, (guint32) cell, to) + cell - floor (cell));
}

static FxRange
align_zone (const FxLayout *layout, FxRange angles, guint to)
{
  guint from = fx_layout_find_best_revolution (layout, angles.start);
  double start = angles.start > 0 ? align_angle (layout, from, angles.start, to) : 0;
  double end = angles.end < FX_TURN ? align_angle (layout, from, angles.end, to) : FX_TURN;

  return (FxRange){ CLAMP (start, 0, FX_TURN), CLAMP (end, 0, FX_TURN) };
}

/* The angles of the zones whose kinds lie from @first to @last. */
static GArray *
list_zones (const FxTrack *track, guint revolution, FxZoneKind first, FxZoneKind last)
{
  GArray *ranges = fx_ranges_new ();

  for (guint i = 0; i < track->zones->len; i++)
    {
      const FxZone *zone = &g_array_index (track->zones, FxZone, i);

      if (zone->kind >= first && zone->kind <= last)
        fx_ranges_add (ranges, align_zone (fx_track_get_layout (track), zone->angles, revolution));
    }
  return ranges;
}

/* A few stored revolutions are only samples of what weak bytes can read as, so those count as weak zones too. */
static void
add_weak_bytes (GArray *weak, const FxLayout *layout, guint revolution)
{
  for (guint index = 0; index < layout->sectors->len; index++)
    {
      const GArray *bytes = fx_layout_get_sector (layout, index)->weak;
      const FxSector *sector_reading = bytes != NULL ? fx_layout_get_sector_reading (layout, index, revolution) : NULL;
      guint32 own =
          sector_reading != NULL ? fx_layout_count_own_bytes (layout, fx_layout_get_sector (layout, index)) : 0;

      for (guint i = 0; sector_reading != NULL && i < bytes->len; i++)
        {
          FxRange range = g_array_index (bytes, FxRange, i);
          FxRange cells, angles;

          if (range.start >= own ||
              !fx_sector_find_data_cells (sector_reading, (FxRange){ range.start, MIN (range.end, own) }, &cells, NULL))
            continue;
          angles = fx_decoded_get_angles (fx_layout_get_revolution (layout, revolution), cells);
          fx_ranges_add (weak, (FxRange){ MIN (angles.start, FX_TURN), MIN (angles.end, FX_TURN) });
          fx_ranges_add (weak, (FxRange){ MAX (angles.start, FX_TURN) - FX_TURN,
                                          CLAMP (angles.end, FX_TURN, 2 * FX_TURN) - FX_TURN });
        }
    }
}

static void
add_angle (GArray *angles, double angle)
{
  guint32 at = (guint32) CLAMP (angle + 0.5, 0, FX_TURN - 1);

  g_array_append_val (angles, at);
}

/* Weak transitions fall in other cells each time but keep the clock, so that what follows them stays in step. */
static void
add_weak_transitions (GArray *angles, const FxLayout *layout, guint revolution, FxRange zone, GRand *random)
{
  const FxDecodedRevolution *decoded = fx_layout_get_revolution (layout, revolution);
  FxRange cells = fx_decoded_get_cells (decoded, zone);
  gint32 shortest = (gint32) layout->encoding->min_run, longest = (gint32) layout->encoding->max_run;

  for (guint32 cell = cells.start + g_rand_int_range (random, 0, longest); cell < cells.end;
       cell += g_rand_int_range (random, shortest, longest + 1))
    add_angle (angles, fx_decoded_get_angle (decoded, cell + 0.5));
}

static void
remove_within (GArray *angles, const GArray *ranges)
{
  guint kept = 0;

  if (ranges->len == 0)
    return;
  for (guint i = 0; i < angles->len; i++)
    if (!fx_ranges_contain (ranges, g_array_index (angles, guint32, i)))
      g_array_index (angles, guint32, kept++) = g_array_index (angles, guint32, i);
  g_array_set_size (angles, kept);
}

static GArray *
list_transitions (const FxTrack *track, guint revolution)
{
  GArray *angles = g_array_new (FALSE, FALSE, sizeof (guint32));
  g_autoptr (FxFlux) flux = NULL;

  if (fx_track_is_empty (track))
    return angles;
  flux = fx_revolution_dup_flux (fx_track_get_revolution (track, revolution));
  return g_array_append_vals (angles, flux->at, flux->count);
}

static void
apply_zones (GArray *angles, const FxTrack *track, guint revolution, guint32 blind, GRand *random)
{
  const FxLayout *layout = fx_track_get_layout (track);
  g_autoptr (GArray) weak = list_zones (track, revolution, FX_ZONE_WEAK, FX_ZONE_WEAK);
  g_autoptr (GArray) blank = list_zones (track, revolution, FX_ZONE_NEUTRAL, FX_ZONE_DAMAGED);

  if (layout->n_revolutions > 1)
    add_weak_bytes (weak, layout, revolution);
  remove_within (angles, weak);
  for (guint i = 0; i < weak->len; i++)
    add_weak_transitions (angles, layout, revolution, g_array_index (weak, FxRange, i), random);
  if (weak->len > 0)
    g_array_sort (angles, fx_order_angles);
  fx_ranges_add (blank, (FxRange){ 0, blind });
  remove_within (angles, blank);
}

static FxFlux *
make_flux (const GArray *angles)
{
  FxFlux *flux = fx_flux_new (angles->len);

  for (; flux->count < angles->len; flux->count++)
    flux->at[flux->count] = g_array_index (angles, guint32, flux->count);
  return flux;
}

/* With no signal to hold it down, the gain rises until noise passes for pulses. */
static void
invent_pulses (GArray *pulses, const FxAmplifier *self, double after, double before, GRand *random)
{
  double at;

  if (before - after <= self->quiet)
    return;
  at = after + self->quiet * g_rand_double_range (random, 1, QUIET_SPREAD);
  while (at < MIN (before - self->closest, FX_TURN))
    {
      if (at >= 0)
        add_angle (pulses, at);
      at += self->closest * g_rand_double_range (random, NOISE_SHORTEST, NOISE_LONGEST);
    }
}

FxFlux *
fx_head_read (const FxAmplifier *amplifier, const FxTrack *track, guint revolution, GRand *random)
{
  g_autoptr (GArray) angles = list_transitions (track, revolution);
  g_autoptr (GArray) pulses = g_array_sized_new (FALSE, FALSE, sizeof (guint32), angles->len);
  double previous = -2 * amplifier->quiet, after_last = 2.0 * FX_TURN;

  if (!fx_track_is_empty (track))
    apply_zones (angles, track, revolution, amplifier->blind, random);
  if (angles->len > 0 && !track->open_ended)
    previous = MAX (previous, (double) g_array_index (angles, guint32, angles->len - 1) - FX_TURN);
  for (guint i = 0; i < angles->len; i++)
    {
      double at = g_array_index (angles, guint32, i);
      double next = i + 1 < angles->len ? g_array_index (angles, guint32, i + 1) : after_last;

      /* Filtered transitions still hold the gain down, so a train of them is silent. */
      invent_pulses (pulses, amplifier, previous, at, random);
      if ((i == 0 || at - previous >= amplifier->closest) && next - at >= amplifier->closest)
        add_angle (pulses, at);
      previous = at;
    }
  invent_pulses (pulses, amplifier, previous, after_last, random);
  return make_flux (pulses);
}

static FxFlux *
write_revolution (const FxTrack *track, guint revolution, double start, double length, const FxCells *cells)
{
  g_autoptr (GArray) angles = list_transitions (track, revolution);
  g_autoptr (GArray) fresh = g_array_new (FALSE, FALSE, sizeof (guint32));
  g_autoptr (GArray) erased = fx_ranges_new ();
  g_autoptr (GArray) damaged = list_zones (track, revolution, FX_ZONE_DAMAGED, FX_ZONE_DAMAGED);
  double end = start + length;

  fx_ranges_add (erased, (FxRange){ start, MIN (end, FX_TURN) });
  fx_ranges_add (erased, (FxRange){ 0, CLAMP (end - FX_TURN, 0, FX_TURN) });
  for (guint32 cell = 0; cell < cells->count; cell++)
    {
      double at = start + (cell + 0.5) * length / cells->count;

      /* A write of more than a turn runs over its own start. */
      if (fx_cells_get (cells, cell) && at > end - FX_TURN)
        add_angle (fresh, fmod (at, FX_TURN));
    }
  remove_within (angles, erased);
  remove_within (fresh, damaged);
  g_array_append_vals (angles, fresh->data, fresh->len);
  g_array_sort (angles, fx_order_angles);
  return make_flux (angles);
}

static void
keep_damage (FxTrack *result, const FxTrack *track)
{
  for (guint i = 0; i < track->zones->len; i++)
    if (g_array_index (track->zones, FxZone, i).kind == FX_ZONE_DAMAGED)
      fx_track_add_zone (result, FX_ZONE_DAMAGED, g_array_index (track->zones, FxZone, i).angles);
}

FxTrack *
fx_head_write (const FxTrack *track, guint revolution, FxRange angles, const FxCells *cells, guint64 duration)
{
  g_autoptr (FxTrack) before = fx_track_is_empty (track) ? fx_track_derive (track) : fx_track_ref (track);
  g_autoptr (GArray) zones = NULL;
  const FxLayout *layout;
  FxTrack *result;

  if (fx_track_is_empty (before))
    fx_track_add_revolution (before, fx_revolution_new_flux (fx_flux_new (0), duration));
  layout = fx_track_get_layout (before);
  result = fx_track_derive (before);
  for (guint i = 0; i < layout->n_revolutions; i++)
    {
      double start = fmod (align_angle (layout, revolution, angles.start, i) + FX_TURN, FX_TURN);
      FxFlux *flux = write_revolution (before, i, start, fx_range_length (angles), cells);

      fx_track_set_revolution (result, i, fx_revolution_new_changed (fx_track_get_revolution (before, i), flux));
    }
  fx_track_clear_zones (result, angles);
  keep_damage (result, before);
  zones = fx_track_list_revolution_zones (before, result->zones);
  fx_track_set_revolution_zones (result, zones);
  return result;
}
