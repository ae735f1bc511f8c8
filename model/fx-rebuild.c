#include "model/fx-rebuild.h"

#include "model/fx-align.h"
#include "model/recovery/fx-repair.h"

#include <math.h>

/* The local rate is measured over this many cells on each side. */
#define RATE_CELLS 256
#define SAME_POSITION 1e-3

/* Where a stretch of the old revolution went. */
typedef struct
{
  double from;
  double length;
  double to;
  double stretch;
} Move;

/* One revolution. Positions count from its index: in cells if it is evenly clocked, else in angles. */
typedef struct
{
  const FxReading *reading;
  FxFlux *flux;
  FxPllStep *steps;
  double length;
  double new_length;
  double start;  /* Of its frame. */
  double scale;  /* What makes the new frame fit. */
  GArray *moves; /* Move. */
} Take;

typedef struct
{
  const FxRebuild *plan;
  const FxLayout *layout;
  Take *takes;
  gboolean stays_even;
  GArray *laid; /* The position of each new transition, with the revolutions end to end. */
} Job;

static Take *
get_take (const Job *job, guint index)
{
  g_assert (job->layout->n_readings > 0);
  return &job->takes[index % job->layout->n_readings];
}

static gint64
count_cells (const Take *take)
{
  return fx_reading_count_cells (take->reading);
}

static gint64
align_within (const Job *job, guint from, guint32 cell, guint to)
{
  guint count = job->layout->n_readings;

  return cell > 0 ? MAX (fx_layout_align (job->layout, from % count, cell, to % count), 0) : 0;
}

/* The cell of revolution @index that answers to @cell of the plan. */
static gint64
locate (const Job *job, guint32 cell, guint index)
{
  const FxRebuild *plan = job->plan;
  gint64 turn = count_cells (get_take (job, plan->revolution));

  if (cell >= plan->frame.end)
    return count_cells (get_take (job, index)) + align_within (job, plan->revolution, plan->frame.start, index + 1);
  if (cell >= turn)
    return count_cells (get_take (job, index)) + align_within (job, plan->revolution + 1, cell - turn, index + 1);
  return align_within (job, plan->revolution, cell, index);
}

/* Where @cell starts. */
static double
get_edge (const Job *job, guint index, gint64 cell)
{
  const Take *take = get_take (job, index);
  double turns = 0;

  for (; cell >= count_cells (take); take = get_take (job, ++index))
    {
      cell -= count_cells (take);
      turns += take->length;
    }
  if (take->flux == NULL || cell == 0)
    return turns + (double) cell;
  return turns + round ((fx_pll_get_centre (&take->reading->pll, take->steps, take->flux->count, cell - 1) +
                         fx_pll_get_centre (&take->reading->pll, take->steps, take->flux->count, cell)) /
                        2);
}

static double
measure_pitch (const Job *job, guint index, gint64 cell)
{
  gint64 first = MAX (cell - RATE_CELLS, 1);

  return (get_edge (job, index, first + 2 * RATE_CELLS) - get_edge (job, index, first)) / (2 * RATE_CELLS);
}

static void
lay (const Job *job, double position, double limit)
{
  if (position < limit)
    g_array_append_val (job->laid, position);
}

/* Lays the transitions of cells @first to @end, leaving out those that would come after @limit. Gives where they end.
 */
static double
lay_old_cells (const Job *job, guint index, gint64 first, gint64 end, double stretch, double to, double limit)
{
  double from = get_edge (job, index, first);
  Move move = { from, get_edge (job, index, MAX (first, end)) - from, to, stretch };
  double ending = to + move.length * stretch;

  move.length = MIN (move.length, (limit - to) / stretch);
  g_array_append_val (get_take (job, index)->moves, move);
  for (const Take *take = get_take (job, index); end > 0; take = get_take (job, ++index))
    {
      for (gint64 cell = MAX (first, 0); take->flux == NULL && cell < MIN (end, count_cells (take)); cell++)
        if (fx_cells_get (take->reading->stream.cells, cell))
          lay (job, to + ((double) cell + 0.5 - from) * stretch, limit);
      for (guint32 i = 0; take->flux != NULL && i < take->flux->count && take->steps[i].cell < end; i++)
        if (take->steps[i].cell >= first)
          lay (job, to + (take->flux->at[i] - from) * stretch, limit);
      first -= count_cells (take);
      end -= count_cells (take);
      from -= take->length;
    }
  return ending;
}

static double
lay_new_cells (const Job *job, const FxCells *cells, double pitch, double to, double limit)
{
  for (guint32 cell = 0; cell < cells->count; cell++)
    if (fx_cells_get (cells, cell))
      lay (job, to + (cell + 0.5) * pitch, limit);
  return round (to + cells->count * pitch);
}

static double
lay_segments (const Job *job, guint index)
{
  gint64 near = locate (job, job->plan->frame.start, index);
  double at = get_take (job, index)->start;

  for (guint i = 0; i < job->plan->segments->len; i++)
    {
      const FxSegment *segment = &g_array_index (job->plan->segments, FxSegment, i);

      if (segment->fresh != NULL)
        {
          at = lay_new_cells (job, segment->fresh, measure_pitch (job, index, near), at, INFINITY);
          continue;
        }
      near = locate (job, segment->cells.end, index);
      at = lay_old_cells (job, index, locate (job, segment->cells.start, index), near, segment->stretch, at, INFINITY);
    }
  return at;
}

/* Runs on from @at towards @end, where the next frame starts, and gives how far it got. */
static double
lay_slack (const Job *job, guint index, double at, double end)
{
  const FxRebuild *plan = job->plan;
  gint64 first = locate (job, plan->slack, index);
  gint64 last = locate (job, plan->frame.end, index);
  double pitch = measure_pitch (job, index, MAX (last - RATE_CELLS, 0));
  gboolean has_moved = fabs (get_edge (job, index, first) - at) > SAME_POSITION;
  /* Out of step, the last transition could crowd the first of the next frame. */
  double limit = has_moved && !job->stays_even ? end - pitch * (job->layout->encoding->min_run - 0.5) : end;

  if (at >= end)
    return at;
  at = lay_old_cells (job, index, first, last, 1, at, has_moved ? limit : INFINITY);
  while (plan->filler != NULL && at < end)
    at = lay_new_cells (job, plan->filler, pitch, at, limit);
  return MIN (at, end);
}

static void
lay_frame (const Job *job, guint index, double base)
{
  Take *take = get_take (job, index);
  double end = get_edge (job, index, locate (job, job->plan->frame.end, index));
  guint first = job->laid->len;
  double reached;

  take->start = get_edge (job, index, locate (job, job->plan->frame.start, index));
  reached = lay_slack (job, index, lay_segments (job, index), end);
  take->new_length = job->stays_even ? MAX (take->length + reached - end, 1) : take->length;
  take->scale = job->stays_even || reached <= take->start ? 1 : (end - take->start) / (reached - take->start);
  for (guint i = first; i < job->laid->len; i++)
    g_array_index (job->laid, double, i) =
        base + take->start + (g_array_index (job->laid, double, i) - take->start) * take->scale;
}

/* The last frame runs on into the first revolution. */
static GArray *
wrap_positions (const GArray *laid, double total)
{
  GArray *wrapped = g_array_sized_new (FALSE, FALSE, sizeof (double), laid->len);

  for (int lap = -1; lap <= 1; lap++)
    for (guint i = 0; i < laid->len; i++)
      {
        double position = g_array_index (laid, double, i) + lap * total;

        if (position >= 0 && position < total)
          g_array_append_val (wrapped, position);
      }
  return wrapped;
}

/* How many times as many cells the turn now has. */
static double
get_growth (const Take *take)
{
  return take->new_length / take->length / take->scale;
}

static FxRevolution *
make_revolution (const Job *job, const Take *take, const double *positions, guint count, double base)
{
  /* A spiral has no turn to fit into, so it keeps its cell rate. */
  guint64 duration =
      llround ((double) take->reading->duration * (job->plan->track->open_ended ? get_growth (take) : 1));
  FxFlux *flux;

  if (job->stays_even)
    {
      FxCells *cells = fx_cells_new ((guint32) take->new_length);

      fx_cells_resize (cells, (guint32) take->new_length);
      for (guint i = 0; i < count; i++)
        fx_cells_set (cells, (guint32) (positions[i] - base), TRUE);
      return fx_revolution_new_cells (cells, duration);
    }
  flux = fx_flux_new (count);
  for (double earliest = 0; flux->count < count; flux->count++)
    {
      earliest = CLAMP ((positions[flux->count] - base) * (FX_TURN / take->length) + 0.5, earliest, FX_TURN - 1);
      flux->at[flux->count] = (guint32) earliest;
    }
  return fx_revolution_new_flux (flux, duration);
}

static void
cut_into_revolutions (const Job *job, double total, FxTrack *result)
{
  g_autoptr (GArray) positions = wrap_positions (job->laid, total);
  double base = 0;
  guint next = 0;

  for (guint index = 0; index < job->layout->n_readings; index++)
    {
      const Take *take = get_take (job, index);
      guint first = next;

      while (next < positions->len && g_array_index (positions, double, next) < base + take->new_length)
        next++;
      fx_track_set_revolution (
          result, index, make_revolution (job, take, &g_array_index (positions, double, first), next - first, base));
      base += take->new_length;
    }
}

static guint32
get_new_angle (const Take *take, const Move *move, double old)
{
  double laid = move->to + (old - move->from) * move->stretch;

  return (guint32) MAX ((take->start + (laid - take->start) * take->scale) * FX_TURN / take->new_length + 0.5, 0);
}

/* Adds where the parts of @old now lie: nowhere if they were cut out, and twice if they were copied. */
static void
follow_zone (const Job *job, FxRevolutionZone old, GArray *parts)
{
  /* A frame may reach the zone on either side of the index. */
  for (guint lap = 0; lap < 2; lap++)
    {
      guint index = old.revolution + job->layout->n_readings - lap;
      const Take *take = get_take (job, index);
      double scale = get_take (job, old.revolution)->length / FX_TURN;

      for (guint i = 0; i < take->moves->len; i++)
        {
          const Move *move = &g_array_index (take->moves, Move, i);
          double start = MAX (lap * take->length + old.zone.angles.start * scale, move->from);
          double end = MIN (lap * take->length + old.zone.angles.end * scale, move->from + move->length);
          FxRevolutionZone part = { .zone.kind = old.zone.kind, .revolution = index };

          if (start >= end)
            continue;
          part.zone.angles = (FxRange){ get_new_angle (take, move, start), get_new_angle (take, move, end) };
          g_array_append_val (parts, part);
        }
    }
}

static void
carry_zones_and_splice (const Job *job, FxTrack *result)
{
  const FxTrack *track = job->plan->track;
  g_autoptr (GArray) zones = fx_track_list_seen_zones (track, track->zones);
  g_autoptr (GArray) parts = g_array_new (FALSE, FALSE, sizeof (FxRevolutionZone));
  FxRevolutionZone splice = { .zone.angles = { track->splice, track->splice + 1 },
                              .revolution = job->plan->revolution };

  follow_zone (job, splice, parts);
  if (track->splice != 0 && parts->len > 0)
    result->splice = g_array_index (parts, FxRevolutionZone, 0).zone.angles.start % FX_TURN;
  g_array_set_size (parts, 0);
  for (guint i = 0; i < zones->len; i++)
    follow_zone (job, g_array_index (zones, FxRevolutionZone, i), parts);
  fx_track_set_seen_zones (result, parts);
  fx_track_drop_slivers (result, job->layout->pll.cell);
}

static Take
start_take (const FxTrack *track, guint index)
{
  const FxLayout *layout = fx_track_get_layout (track);
  const FxReading *reading = fx_layout_get_reading (layout, index);
  Take take = { reading, .length = fx_reading_count_cells (reading),
                .moves = g_array_new (FALSE, FALSE, sizeof (Move)) };

  if (reading->clock.anchors != NULL)
    {
      take.flux = fx_repairs_dup_flux (layout->repairs, track, index);
      take.steps = fx_layout_trace (layout, index, take.flux);
      take.length = FX_TURN;
    }
  return take;
}

static void
clear_take (gpointer data)
{
  Take *take = data;

  g_clear_pointer (&take->flux, fx_flux_unref);
  g_free (take->steps);
  g_array_unref (take->moves);
}

FxTrack *
fx_rebuild_apply (const FxRebuild *self)
{
  const FxLayout *layout = fx_track_get_layout (self->track);
  g_autoptr (GArray) takes = g_array_sized_new (FALSE, FALSE, sizeof (Take), layout->n_readings);
  g_autoptr (GArray) laid = g_array_new (FALSE, FALSE, sizeof (double));
  Job job = { self, layout, (Take *) takes->data, fx_layout_get_reading (layout, 0)->clock.anchors == NULL, laid };
  FxTrack *result = fx_track_derive (self->track);
  double total = 0;

  g_array_set_clear_func (takes, clear_take);
  for (guint index = 0; index < layout->n_readings; index++)
    {
      Take take = start_take (self->track, index);

      g_array_append_val (takes, take);
    }
  for (guint i = 0; i < self->segments->len; i++)
    job.stays_even = job.stays_even && g_array_index (self->segments, FxSegment, i).stretch == 1;
  for (guint index = 0; index < layout->n_readings; index++)
    {
      lay_frame (&job, index, total);
      total += get_take (&job, index)->new_length;
    }
  cut_into_revolutions (&job, total, result);
  fx_track_forget_repairs (result, layout->repairs);
  result->cell_hint /= get_growth (get_take (&job, self->revolution));
  carry_zones_and_splice (&job, result);
  return result;
}
