#include "widgets/paint/fx-track-scene.h"

#include "model/decode/fx-decode.h"
#include "model/decode/recovery/fx-repair.h"
#include "model/edit/fx-patch.h"

#include <math.h>

#define GUTTER 58
#define RULER_HEIGHT 18
#define LANE_GAP 2
/* From this width, a cell's edges are those of the loop's own window, not interpolated. */
#define EXACT_FROM 1.0

FxTrackScene *
fx_track_scene_new (const FxTrack *track, guint revolution)
{
  FxTrackScene *self = g_new0 (FxTrackScene, 1);

  self->track = track != NULL ? fx_track_ref (track) : fx_track_new ();
  self->layout = fx_track_get_layout (self->track);
  self->revolution = revolution;
  self->decoded = revolution < self->layout->n_revolutions ? fx_layout_get_revolution (self->layout, revolution) : NULL;
  self->flux = g_new0 (FxFlux *, self->layout->n_revolutions + 1);
  self->span = FX_TURN;
  return self;
}

void
fx_track_scene_free (FxTrackScene *self)
{
  for (guint i = 0; i < self->layout->n_revolutions; i++)
    g_clear_pointer (&self->flux[i], fx_flux_unref);
  fx_track_unref (self->track);
  g_free (self->flux);
  g_free (self->steps);
  g_free (self);
}

/* From 0 to 1 as a cell grows from @from to twice that, so that lanes slide in. */
static double
get_lane_share (const FxTrackScene *self, double from)
{
  double share = self->decoded != NULL ? CLAMP (log2 (fx_track_scene_get_cell_width (self) / from), 0, 1) : 0;

  return share * share * (3 - 2 * share);
}

void
fx_track_scene_arrange (FxTrackScene *self, double width, double height)
{
  double histogram_width = round (CLAMP (width * 0.12, 64, 150));
  double room = CLAMP (height / 230, 0.8, 1.5);
  double heights[FX_N_LANES] = { [FX_LANE_RULER] = RULER_HEIGHT };
  double used = 0, y = 0;

  for (guint lane = 0; lane < FX_N_LANES; lane++)
    self->lanes[lane] = (FxRect){ GUTTER, 0, MAX (width - GUTTER - histogram_width, 1), 0 };
  heights[FX_LANE_PULSES] = 40 * room * get_lane_share (self, 0.6);
  heights[FX_LANE_WINDOWS] = 15 * room * get_lane_share (self, 1.6);
  heights[FX_LANE_CELLS] = 17 * room * get_lane_share (self, 0.8);
  heights[FX_LANE_BYTES] = 17 * room;
  heights[FX_LANE_FIELDS] = 20 * room;
  for (guint lane = 0; lane < FX_N_LANES; lane++)
    used += round (heights[lane]) + LANE_GAP * (heights[lane] > 0);
  heights[FX_LANE_INTERVALS] = MAX (height - used - 2 * LANE_GAP, 8);

  for (guint lane = 0; lane < FX_N_LANES; lane++)
    {
      self->lanes[lane].y = y;
      self->lanes[lane].height = round (heights[lane]);
      y += round (heights[lane]) + LANE_GAP * (heights[lane] > 0);
    }
  self->histogram = (FxRect){ width - histogram_width + 6, self->lanes[FX_LANE_INTERVALS].y, histogram_width - 12,
                              self->lanes[FX_LANE_INTERVALS].height };
}

FxLane
fx_track_scene_get_lane_at (const FxTrackScene *self, double y)
{
  FxLane lane = 0;

  while (lane < FX_N_LANES &&
         (self->lanes[lane].height == 0 || y >= self->lanes[lane].y + self->lanes[lane].height + LANE_GAP))
    lane++;
  return lane;
}

const FxFlux *
fx_track_scene_get_flux (FxTrackScene *self, guint revolution)
{
  if (self->flux[revolution] == NULL)
    self->flux[revolution] = fx_revolution_dup_flux (fx_track_get_revolution (self->track, revolution));
  return self->flux[revolution];
}

const FxPllStep *
fx_track_scene_get_steps (FxTrackScene *self)
{
  if (self->steps == NULL && self->decoded->clock.anchors != NULL)
    self->steps = fx_layout_trace (self->layout, self->revolution, fx_track_scene_get_flux (self, self->revolution));
  return self->steps;
}

double
fx_track_scene_get_drift (const FxTrackScene *self, guint revolution)
{
  double cell = floor (MAX (fx_decoded_get_cell (self->decoded, self->start + self->span / 2), 0));

  if (revolution == self->revolution || self->span > FX_TURN / 8.0)
    return 0;
  return fx_decoded_get_angle (self->decoded, cell) -
         fx_decoded_get_angle (fx_layout_get_revolution (self->layout, revolution),
                               (double) fx_layout_align (self->layout, self->revolution, (guint32) cell, revolution));
}

double
fx_track_scene_to_x (const FxTrackScene *self, double angle)
{
  return self->lanes[0].x + (angle - self->start) / self->span * self->lanes[0].width;
}
double
fx_track_scene_to_angle (const FxTrackScene *self, double x)
{
  return self->start + (x - self->lanes[0].x) / self->lanes[0].width * self->span;
}
double
fx_track_scene_get_cell_width (const FxTrackScene *self)
{
  return (double) FX_TURN / fx_decoded_count_cells (self->decoded) / self->span * self->lanes[0].width;
}

double
fx_track_scene_get_cell_x (FxTrackScene *self, guint32 cell)
{
  const FxPllStep *steps =
      fx_track_scene_get_cell_width (self) >= EXACT_FROM && cell > 0 && cell < fx_decoded_count_cells (self->decoded)
          ? fx_track_scene_get_steps (self)
          : NULL;
  guint32 n_steps = steps != NULL ? self->flux[self->revolution]->count : 0;

  if (steps == NULL)
    return fx_track_scene_to_x (self, fx_decoded_get_angle (self->decoded, cell));
  return fx_track_scene_to_x (self, (fx_pll_get_centre (&self->decoded->pll, steps, n_steps, cell - 1) +
                                     fx_pll_get_centre (&self->decoded->pll, steps, n_steps, cell)) /
                                        2);
}

guint32
fx_track_scene_get_cell_at (FxTrackScene *self, double x)
{
  guint32 last = fx_decoded_count_cells (self->decoded) - 1;
  guint32 cell = (guint32) CLAMP (
      fx_decoded_get_cell (self->decoded, CLAMP (fx_track_scene_to_angle (self, x), 0, FX_TURN)), 0, last);

  if (cell > 0 && x < fx_track_scene_get_cell_x (self, cell))
    return cell - 1;
  return cell < last && x >= fx_track_scene_get_cell_x (self, cell + 1) ? cell + 1 : cell;
}

FxRange
fx_track_scene_get_visible_cells (FxTrackScene *self)
{
  return (FxRange){ fx_track_scene_get_cell_at (self, self->lanes[0].x),
                    fx_track_scene_get_cell_at (self, self->lanes[0].x + self->lanes[0].width) + 1 };
}

static double
get_shortest_interval (const FxTrackScene *self)
{
  return self->layout->pll.cell * MAX (self->layout->encoding->min_run - 1.0, 0.25);
}
double
fx_track_scene_get_longest_interval (const FxTrackScene *self)
{
  return self->layout->pll.cell * (self->layout->encoding->max_run + 1.0);
}

double
fx_track_scene_get_interval_y (const FxTrackScene *self, double angle)
{
  FxRect lane = self->lanes[FX_LANE_INTERVALS];

  return lane.y + lane.height * (1 - (angle - get_shortest_interval (self)) /
                                         (fx_track_scene_get_longest_interval (self) - get_shortest_interval (self)));
}
