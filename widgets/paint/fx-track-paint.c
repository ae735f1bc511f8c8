#include "widgets/paint/fx-track-paint.h"

#include "model/query/fx-provenance.h"
#include "widgets/paint/fx-cell-paint.h"
#include "widgets/paint/fx-field-paint.h"
#include "widgets/paint/fx-interval-paint.h"
#include "widgets/paint/fx-track-scene.h"
#include "widgets/paint/fx-unread-paint.h"

#include <math.h>

#define TICK_SPACING 84
#define NOTED_FROM 60

static void
paint_ruler (FxTrackScene *self, cairo_t *cr)
{
  FxRect lane = self->lanes[FX_LANE_RULER];
  double ms_per_angle = (double) self->decoded->duration / FX_TURN / 1e6;
  double step = fx_round_step (self->span * ms_per_angle * TICK_SPACING / lane.width);
  int decimals = (int) MAX (-floor (log10 (step) + 1e-9), 0);

  for (gint64 tick = (gint64) floor (self->start * ms_per_angle / step);
       (double) tick * step < (self->start + self->span) * ms_per_angle; tick++)
    {
      double x = fx_track_scene_to_x (self, (double) tick * step / ms_per_angle);
      g_autofree char *text = g_strdup_printf (_ ("%.*f ms"), decimals, (double) tick * step);

      fx_paint_vertical (cr, x, lane.y + 4, lane.y + lane.height + 2, self->palette->line, 1);
      if (x >= lane.x - 1 && x + fx_paint_measure_label (cr, 0, text) + 4 < lane.x + lane.width)
        fx_paint_label (cr, x + 4, lane.y + lane.height / 2 + 1, FX_TEXT_LEFT, self->palette->dim, text);
    }
}

static void
paint_names (FxTrackScene *self, cairo_t *cr)
{
  static const char *const names[FX_N_LANES] = { [FX_LANE_PULSES] = N_ ("Flux"),
                                                 [FX_LANE_WINDOWS] = N_ ("PLL"),
                                                 [FX_LANE_CELLS] = N_ ("Cells"),
                                                 [FX_LANE_BYTES] = N_ ("Bytes"),
                                                 [FX_LANE_FIELDS] = N_ ("Fields") };
  const FxEncoding *encoding = self->layout->encoding;
  double right = self->lanes[0].x - 8;
  double spacing =
      fx_track_scene_get_interval_y (self, 0) - fx_track_scene_get_interval_y (self, self->layout->pll.cell);

  for (guint lane = 0; lane < FX_N_LANES; lane++)
    if (names[lane] != NULL && self->lanes[lane].height >= 10)
      fx_paint_label_within (cr, right, self->lanes[lane].y + self->lanes[lane].height / 2, FX_TEXT_RIGHT,
                             self->palette->dim, right - 2, _ (names[lane]));
  for (guint run = encoding->min_run; run <= encoding->max_run; run += (guint) ceil (FX_LABEL_SIZE / MAX (spacing, 1)))
    {
      g_autofree char *text = g_strdup_printf (_ ("%.1f µs"), run * self->layout->pll.cell *
                                                                  (double) self->decoded->duration / FX_TURN / 1000);

      fx_paint_label (cr, right, fx_track_scene_get_interval_y (self, run * self->layout->pll.cell), FX_TEXT_RIGHT,
                      self->palette->dim, text);
    }
}

static FxRect
across_lanes (const FxTrackScene *self, double left, double right)
{
  FxRect bottom = self->lanes[FX_LANE_FIELDS];

  left = CLAMP (left, bottom.x - 8, bottom.x + bottom.width + 8);
  right = CLAMP (right, left + 1, bottom.x + bottom.width + 9);
  return (FxRect){ round (left), self->lanes[FX_LANE_INTERVALS].y, MAX (round (right) - round (left), 1),
                   bottom.y + bottom.height - self->lanes[FX_LANE_INTERVALS].y };
}

static void
paint_zones (FxTrackScene *self, cairo_t *cr)
{
  for (guint i = 0; i < self->track->zones->len; i++)
    {
      const FxZone *zone = &g_array_index (self->track->zones, FxZone, i);
      FxRect rect = across_lanes (self, fx_track_scene_to_x (self, zone->angles.start),
                                  fx_track_scene_to_x (self, zone->angles.end));
      const char *name = fx_zone_kind_get_name (zone->kind);

      if (zone->angles.end < self->start || zone->angles.start > self->start + self->span)
        continue;
      rect.height -= self->lanes[FX_LANE_FIELDS].height;
      fx_paint_fill (cr, rect, self->palette->zones[zone->kind], 0.2);
      fx_paint_fill (cr, (FxRect){ rect.x, rect.y, rect.width, 3 }, self->palette->zones[zone->kind], 1);
      if (zone->kind == FX_ZONE_DAMAGED)
        fx_paint_hatch (cr, rect, self->palette->zones[zone->kind], 0.4);
      if (rect.width > 24 && rect.width > fx_paint_measure_label (cr, FX_TEXT_BOLD, name) + 4)
        fx_paint_label (cr, rect.x + rect.width / 2, rect.y + 12, FX_TEXT_CENTRE | FX_TEXT_BOLD,
                        fx_palette_ink (self->palette, self->palette->zones[zone->kind]), name);
    }
}

/* It takes the place of the gap in the lane of fields, and tints the lanes above. */
static void
paint_unread_piece (FxTrackScene *self, cairo_t *cr, const FxUnread *unread, double shift)
{
  FxRect lane = self->lanes[FX_LANE_FIELDS];
  double start = unread->angles.start - shift, end = unread->angles.end - shift;
  FxRect rect = across_lanes (self, fx_track_scene_to_x (self, start), fx_track_scene_to_x (self, end));
  FxColour colour = self->palette->unread[unread->kind];

  if (end <= self->start || start >= self->start + self->span)
    return;
  if (!unread->is_scrap || rect.width > FX_UNREAD_LEAST_WIDTH)
    {
      fx_paint_fill (cr, rect, colour, 0.14);
      fx_paint_fill (cr, (FxRect){ rect.x, rect.y, rect.width, 3 }, colour, 1);
    }
  fx_unread_paint (unread, cr, self->palette, (FxRect){ rect.x, lane.y, rect.width, lane.height });
}

static void
paint_unread (FxTrackScene *self, cairo_t *cr)
{
  g_autoptr (GArray) unread = fx_unread_list_new ();

  fx_track_list_unread (self->track, self->place, self->missing, unread);
  for (guint i = 0; i < unread->len; i++)
    for (guint turn = 0; turn < 2; turn++)
      paint_unread_piece (self, cr, &g_array_index (unread, FxUnread, i), (double) turn * FX_TURN);
}

static void
paint_post (FxTrackScene *self, cairo_t *cr, double angle, FxColour colour, const char *name)
{
  static const double dashes[] = { 3, 3 };
  double x = fx_track_scene_to_x (self, angle);
  FxRect rect = across_lanes (self, x, x);

  if (angle < self->start || angle > self->start + self->span)
    return;
  cairo_move_to (cr, rect.x + 0.5, rect.y);
  cairo_rel_line_to (cr, 0, rect.height);
  cairo_set_dash (cr, dashes, G_N_ELEMENTS (dashes), 0);
  cairo_set_line_width (cr, 1);
  fx_paint_set_colour (cr, colour, 0.8);
  cairo_stroke (cr);
  cairo_set_dash (cr, NULL, 0, 0);
  if (name != NULL)
    fx_paint_label (cr, x + (x > self->lanes[0].x + self->lanes[0].width - 60 ? -4 : 4), rect.y + 8,
                    x > self->lanes[0].x + self->lanes[0].width - 60 ? FX_TEXT_RIGHT : FX_TEXT_LEFT, colour, name);
}

static void
paint_selected_cells (FxTrackScene *self, cairo_t *cr, FxRange cells)
{
  FxRect rect =
      across_lanes (self, fx_track_scene_get_cell_x (self, cells.start), fx_track_scene_get_cell_x (self, cells.end));

  fx_paint_fill (cr, rect, self->palette->accent, 0.14);
  fx_paint_vertical (cr, rect.x, rect.y, rect.y + rect.height, self->palette->accent, 1);
  fx_paint_vertical (cr, rect.x + rect.width - 1, rect.y, rect.y + rect.height, self->palette->accent, 1);
}

static void
paint_selection (FxTrackScene *self, cairo_t *cr)
{
  guint32 count = fx_decoded_count_cells (self->decoded);
  guint32 start = self->selection.start % count;
  guint32 end = start + MIN (fx_range_length (self->selection), count);

  if (end > start)
    paint_selected_cells (self, cr, (FxRange){ start, MIN (end, count) });
  if (end > count)
    paint_selected_cells (self, cr, (FxRange){ 0, end - count });
}

/* No interval is as short as the foot of the lane, so the note covers none. */
static void
paint_provenance (FxTrackScene *self, cairo_t *cr)
{
  FxRect lane = self->lanes[FX_LANE_INTERVALS];

  if (self->track->unstored & FX_ASPECT_CLOCKS && !fx_track_is_made_here (self->track) && lane.height >= NOTED_FROM)
    fx_paint_label_within (cr, lane.x + lane.width - 4, lane.y + lane.height - 8, FX_TEXT_RIGHT | FX_TEXT_SLANTED,
                           self->palette->dim, lane.width - 8,
                           _ ("The image has no flux. This is worked out from its bytes."));
}

static void
paint_lane (FxTrackScene *self, cairo_t *cr, FxLane lane, void (*paint) (FxTrackScene *, cairo_t *))
{
  if (self->lanes[lane].height < 2)
    return;
  cairo_save (cr);
  fx_paint_clip (cr, self->lanes[lane]);
  paint (self, cr);
  cairo_restore (cr);
}

void
fx_track_scene_paint (FxTrackScene *self, cairo_t *cr)
{
  FxRect last = self->lanes[FX_LANE_FIELDS];

  if (self->decoded == NULL)
    {
      paint_unread (self, cr);
      fx_paint_label (cr, (self->histogram.x + self->histogram.width) / 2, last.y / 2, FX_TEXT_CENTRE | FX_TEXT_LARGE,
                      self->palette->dim, _ ("This track is unformatted"));
      return;
    }
  paint_names (self, cr);
  fx_track_scene_paint_histogram (self, cr);

  cairo_save (cr);
  fx_paint_clip (cr, (FxRect){ last.x, 0, last.width, last.y + last.height });
  paint_ruler (self, cr);
  paint_lane (self, cr, FX_LANE_INTERVALS, fx_track_scene_paint_intervals);
  paint_lane (self, cr, FX_LANE_PULSES, fx_track_scene_paint_pulses);
  paint_lane (self, cr, FX_LANE_WINDOWS, fx_track_scene_paint_windows);
  paint_lane (self, cr, FX_LANE_CELLS, fx_track_scene_paint_cells);
  fx_track_scene_paint_fields (self, cr);
  paint_provenance (self, cr);
  paint_unread (self, cr);
  paint_zones (self, cr);
  for (guint hole = 0; hole < self->track->holes; hole++)
    paint_post (self, cr, (double) FX_TURN * hole / self->track->holes, self->palette->dim, NULL);
  if (self->track->splice != 0)
    paint_post (self, cr, self->track->splice, self->palette->changed, _ ("Splice"));
  paint_selection (self, cr);
  cairo_restore (cr);
}
