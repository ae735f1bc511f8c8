#include "model/edit/fx-rebuild.h"

#include "model/decode/fx-align.h"
#include "model/decode/fx-decode.h"
#include "model/decode/recovery/fx-repair.h"

#include <math.h>

/* The local rate is measured over this many cells on each side. */
#define RATE_CELLS 256
#define SAME_POSITION 1e-3

/* Where a range of the old revolution went. */
typedef struct
{
  double from;    /* Its old start. */
  double length;  /* Its old length. */
  double to;      /* Its new start, before the frame is scaled. */
  double stretch; /* The factor by which it was stretched. */
} Move;

/* One revolution. Positions count from its index: in cells if it is evenly clocked, else in angles. */
typedef struct
{
  const FxDecodedRevolution *decoded;
  FxFlux *flux;      /* Its flux with repairs written in, or NULL if it is evenly clocked. */
  FxPllStep *steps;  /* The PLL's trace of that flux. */
  double length;     /* The length of the old turn. */
  double new_length; /* The length of the new turn. */
  double start;      /* Where its frame starts. */
  double scale;      /* The factor that makes the new frame fit the turn. */
  GArray *moves;     /* A Move for each range of old cells that was copied. */
} Revolution;

typedef struct
{
  const FxRebuild *plan;
  const FxLayout *layout;
  Revolution *revs;
  gboolean stays_even; /* The result is evenly clocked cells, and not flux. */
  GArray *positions;   /* The position of each new transition, with the revolutions end to end. */
} Job;

static Revolution *
get_revolution (const Job *job, guint index)
{
  g_assert (job->layout->n_revolutions > 0);
  return &job->revs[index % job->layout->n_revolutions];
}

static gint64
count_cells (const Revolution *rev)
{
  return fx_decoded_count_cells (rev->decoded);
}

static gint64
align_within (const Job *job, guint from, guint32 cell, guint to)
{
  guint count = job->layout->n_revolutions;

  return cell > 0 ? MAX (fx_layout_align (job->layout, from % count, cell, to % count), 0) : 0;
}

/* The cell of revolution @index that corresponds to @cell of the plan. */
static gint64
locate (const Job *job, guint32 cell, guint index)
{
  const FxRebuild *plan = job->plan;
  gint64 turn = count_cells (get_revolution (job, plan->revolution));

  if (cell >= plan->frame.end)
    return count_cells (get_revolution (job, index)) +
           align_within (job, plan->revolution, plan->frame.start, index + 1);
  if (cell >= turn)
    return count_cells (get_revolution (job, index)) + align_within (job, plan->revolution + 1, cell - turn, index + 1);
  return align_within (job, plan->revolution, cell, index);
}

/* Where @cell starts. */
static double
get_edge (const Job *job, guint index, gint64 cell)
{
  const Revolution *rev = get_revolution (job, index);
  double turns = 0;

  for (; cell >= count_cells (rev); rev = get_revolution (job, ++index))
    {
      cell -= count_cells (rev);
      turns += rev->length;
    }
  if (rev->flux == NULL || cell == 0)
    return turns + (double) cell;
  return turns + round ((fx_pll_get_centre (&rev->decoded->pll, rev->steps, rev->flux->count, cell - 1) +
                         fx_pll_get_centre (&rev->decoded->pll, rev->steps, rev->flux->count, cell)) /
                        2);
}

static double
measure_cell (const Job *job, guint index, gint64 cell)
{
  gint64 first = MAX (cell - RATE_CELLS, 1);

  return (get_edge (job, index, first + 2 * RATE_CELLS) - get_edge (job, index, first)) / (2 * RATE_CELLS);
}

static void
put_transition (const Job *job, double position, double limit)
{
  if (position < limit)
    g_array_append_val (job->positions, position);
}

/* Adds the transitions of cells @first to @end, except those that would come after @limit. Gives where they end. */
static double
put_old_cells (const Job *job, guint index, gint64 first, gint64 end, double stretch, double to, double limit)
{
  double from = get_edge (job, index, first);
  Move move = {
    .from = from,
    .length = get_edge (job, index, MAX (first, end)) - from,
    .to = to,
    .stretch = stretch,
  };
  double ending = to + move.length * stretch;

  move.length = MIN (move.length, (limit - to) / stretch);
  g_array_append_val (get_revolution (job, index)->moves, move);
  for (const Revolution *rev = get_revolution (job, index); end > 0; rev = get_revolution (job, ++index))
    {
      for (gint64 cell = MAX (first, 0); rev->flux == NULL && cell < MIN (end, count_cells (rev)); cell++)
        if (fx_cells_get (rev->decoded->stream.cells, cell))
          put_transition (job, to + ((double) cell + 0.5 - from) * stretch, limit);
      for (guint32 i = 0; rev->flux != NULL && i < rev->flux->count && rev->steps[i].cell < end; i++)
        if (rev->steps[i].cell >= first)
          put_transition (job, to + (rev->flux->at[i] - from) * stretch, limit);
      first -= count_cells (rev);
      end -= count_cells (rev);
      from -= rev->length;
    }
  return ending;
}

static double
put_new_cells (const Job *job, const FxCells *cells, double cell_length, double to, double limit)
{
  for (guint32 cell = 0; cell < cells->count; cell++)
    if (fx_cells_get (cells, cell))
      put_transition (job, to + (cell + 0.5) * cell_length, limit);
  return round (to + cells->count * cell_length);
}

static double
put_segments (const Job *job, guint index)
{
  gint64 near = locate (job, job->plan->frame.start, index);
  double at = get_revolution (job, index)->start;

  for (guint i = 0; i < job->plan->segments->len; i++)
    {
      const FxRebuildSegment *segment = &g_array_index (job->plan->segments, FxRebuildSegment, i);

      if (segment->new_cells != NULL)
        {
          at = put_new_cells (job, segment->new_cells, measure_cell (job, index, near), at, INFINITY);
          continue;
        }
      near = locate (job, segment->cells.end, index);
      at = put_old_cells (job, index, locate (job, segment->cells.start, index), near, segment->stretch, at, INFINITY);
    }
  return at;
}

/* Fills from @at towards @end, where the next frame starts, and gives how far it got. */
static double
put_slack (const Job *job, guint index, double at, double end)
{
  const FxRebuild *plan = job->plan;
  gint64 first = locate (job, plan->slack, index);
  gint64 last = locate (job, plan->frame.end, index);
  double cell_length = measure_cell (job, index, MAX (last - RATE_CELLS, 0));
  gboolean has_moved = fabs (get_edge (job, index, first) - at) > SAME_POSITION;
  /* If the slack has shifted, its last transition could come too close to the first of the next frame. */
  double limit = has_moved && !job->stays_even ? end - cell_length * (job->layout->encoding->min_run - 0.5) : end;

  if (at >= end)
    return at;
  at = put_old_cells (job, index, first, last, 1, at, has_moved ? limit : INFINITY);
  while (plan->filler != NULL && at < end)
    at = put_new_cells (job, plan->filler, cell_length, at, limit);
  return MIN (at, end);
}

static void
put_frame (const Job *job, guint index, double base)
{
  Revolution *rev = get_revolution (job, index);
  double end = get_edge (job, index, locate (job, job->plan->frame.end, index));
  guint first = job->positions->len;
  double reached;

  rev->start = get_edge (job, index, locate (job, job->plan->frame.start, index));
  reached = put_slack (job, index, put_segments (job, index), end);
  rev->new_length = job->stays_even ? MAX (rev->length + reached - end, 1) : rev->length;
  rev->scale = job->stays_even || reached <= rev->start ? 1 : (end - rev->start) / (reached - rev->start);
  for (guint i = first; i < job->positions->len; i++)
    g_array_index (job->positions, double, i) =
        base + rev->start + (g_array_index (job->positions, double, i) - rev->start) * rev->scale;
}

/* The last frame runs on into the first revolution. */
static GArray *
wrap_positions (const GArray *positions, double total)
{
  GArray *wrapped = g_array_sized_new (FALSE, FALSE, sizeof (double), positions->len);

  for (int lap = -1; lap <= 1; lap++)
    for (guint i = 0; i < positions->len; i++)
      {
        double position = g_array_index (positions, double, i) + lap * total;

        if (position >= 0 && position < total)
          g_array_append_val (wrapped, position);
      }
  return wrapped;
}

/* How many times as many cells the turn now has. */
static double
get_growth (const Revolution *rev)
{
  return rev->new_length / rev->length / rev->scale;
}

static FxRevolution *
make_revolution (const Job *job, const Revolution *rev, const double *positions, guint count, double base)
{
  /* A spiral need not fit into a turn, so it keeps its cell rate and changes its duration. */
  guint64 duration = llround ((double) rev->decoded->duration * (job->plan->track->open_ended ? get_growth (rev) : 1));
  FxFlux *flux;

  if (job->stays_even)
    {
      FxCells *cells = fx_cells_new ((guint32) rev->new_length);

      fx_cells_resize (cells, (guint32) rev->new_length);
      for (guint i = 0; i < count; i++)
        fx_cells_set (cells, (guint32) (positions[i] - base), TRUE);
      return fx_revolution_new_cells (cells, duration);
    }
  flux = fx_flux_new (count);
  for (double earliest = 0; flux->count < count; flux->count++)
    {
      earliest = CLAMP ((positions[flux->count] - base) * (FX_TURN / rev->length) + 0.5, earliest, FX_TURN - 1);
      flux->at[flux->count] = (guint32) earliest;
    }
  return fx_revolution_new_flux (flux, duration);
}

static void
cut_into_revolutions (const Job *job, double total, FxTrack *result)
{
  g_autoptr (GArray) positions = wrap_positions (job->positions, total);
  double base = 0;
  guint next = 0;

  for (guint index = 0; index < job->layout->n_revolutions; index++)
    {
      const Revolution *rev = get_revolution (job, index);
      guint first = next;

      while (next < positions->len && g_array_index (positions, double, next) < base + rev->new_length)
        next++;
      fx_track_set_revolution (
          result, index, make_revolution (job, rev, &g_array_index (positions, double, first), next - first, base));
      base += rev->new_length;
    }
}

static guint32
get_new_angle (const Revolution *rev, const Move *move, double old)
{
  double position = move->to + (old - move->from) * move->stretch;

  return (guint32) MAX ((rev->start + (position - rev->start) * rev->scale) * FX_TURN / rev->new_length + 0.5, 0);
}

/* Adds where the parts of @old now lie: nowhere if they were cut out, and twice if they were copied. */
static void
move_zone (const Job *job, FxRevolutionZone old, GArray *parts)
{
  /* A frame may reach the zone on either side of the index. */
  for (guint lap = 0; lap < 2; lap++)
    {
      guint index = old.revolution + job->layout->n_revolutions - lap;
      const Revolution *rev = get_revolution (job, index);
      double scale = get_revolution (job, old.revolution)->length / FX_TURN;

      for (guint i = 0; i < rev->moves->len; i++)
        {
          const Move *move = &g_array_index (rev->moves, Move, i);
          double start = MAX (lap * rev->length + old.zone.angles.start * scale, move->from);
          double end = MIN (lap * rev->length + old.zone.angles.end * scale, move->from + move->length);
          FxRevolutionZone part = { .zone.kind = old.zone.kind, .revolution = index };

          if (start >= end)
            continue;
          part.zone.angles = (FxRange){ get_new_angle (rev, move, start), get_new_angle (rev, move, end) };
          g_array_append_val (parts, part);
        }
    }
}

static void
move_zones_and_splice (const Job *job, FxTrack *result)
{
  const FxTrack *track = job->plan->track;
  g_autoptr (GArray) zones = fx_track_list_revolution_zones (track, track->zones);
  g_autoptr (GArray) parts = g_array_new (FALSE, FALSE, sizeof (FxRevolutionZone));
  FxRevolutionZone splice = { .zone.angles = { track->splice, track->splice + 1 },
                              .revolution = job->plan->revolution };

  move_zone (job, splice, parts);
  if (track->splice != 0 && parts->len > 0)
    result->splice = g_array_index (parts, FxRevolutionZone, 0).zone.angles.start % FX_TURN;
  g_array_set_size (parts, 0);
  for (guint i = 0; i < zones->len; i++)
    move_zone (job, g_array_index (zones, FxRevolutionZone, i), parts);
  fx_track_set_revolution_zones (result, parts);
  fx_track_drop_slivers (result, job->layout->pll.cell);
}

static Revolution
start_revolution (const FxTrack *track, guint index)
{
  const FxLayout *layout = fx_track_get_layout (track);
  const FxDecodedRevolution *decoded = fx_layout_get_revolution (layout, index);
  Revolution rev = {
    .decoded = decoded,
    .length = fx_decoded_count_cells (decoded),
    .moves = g_array_new (FALSE, FALSE, sizeof (Move)),
  };

  if (decoded->clock.anchors != NULL)
    {
      rev.flux = fx_repairs_dup_flux (layout->repairs, track, index);
      rev.steps = fx_layout_trace (layout, index, rev.flux);
      rev.length = FX_TURN;
    }
  return rev;
}

static void
clear_revolution (gpointer data)
{
  Revolution *rev = data;

  g_clear_pointer (&rev->flux, fx_flux_unref);
  g_free (rev->steps);
  g_array_unref (rev->moves);
}

FxTrack *
fx_rebuild_apply (const FxRebuild *self)
{
  const FxLayout *layout;
  g_autoptr (GArray) revs = NULL;
  g_autoptr (GArray) positions = NULL;
  Job job;
  FxTrack *result;
  double total = 0;

  g_return_val_if_fail (self != NULL, NULL);

  layout = fx_track_get_layout (self->track);
  revs = g_array_sized_new (FALSE, FALSE, sizeof (Revolution), layout->n_revolutions);
  positions = g_array_new (FALSE, FALSE, sizeof (double));
  job = (Job){
    .plan = self,
    .layout = layout,
    .revs = (Revolution *) revs->data,
    .stays_even = fx_layout_get_revolution (layout, 0)->clock.anchors == NULL,
    .positions = positions,
  };
  result = fx_track_derive (self->track);
  g_array_set_clear_func (revs, clear_revolution);
  for (guint index = 0; index < layout->n_revolutions; index++)
    {
      Revolution rev = start_revolution (self->track, index);

      g_array_append_val (revs, rev);
    }
  for (guint i = 0; i < self->segments->len; i++)
    job.stays_even = job.stays_even && g_array_index (self->segments, FxRebuildSegment, i).stretch == 1;
  for (guint index = 0; index < layout->n_revolutions; index++)
    {
      put_frame (&job, index, total);
      total += get_revolution (&job, index)->new_length;
    }
  cut_into_revolutions (&job, total, result);
  fx_track_forget_repairs (result, layout->repairs);
  result->cell_hint /= get_growth (get_revolution (&job, self->revolution));
  move_zones_and_splice (&job, result);
  return result;
}
