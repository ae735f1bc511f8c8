/* One track as the track view shows it: what it is drawn from, and where its lanes lie. */
#pragma once

#include "model/decode/fx-layout.h"
#include "widgets/paint/fx-paint.h"

typedef enum
{
  FX_LANE_RULER,
  FX_LANE_INTERVALS,
  FX_LANE_PULSES,
  FX_LANE_WINDOWS,
  FX_LANE_CELLS,
  FX_LANE_BYTES,
  FX_LANE_FIELDS,
  FX_N_LANES
} FxLane;

typedef struct
{
  FxTrack *track;
  const FxLayout *layout;
  guint revolution;
  const FxDecodedRevolution *decoded; /* NULL on an unformatted track. */
  FxFlux **flux;                      /* By revolution, unpacked when first needed. */
  FxPllStep *steps;

  /* Set by whoever draws it. */
  const FxPalette *palette;
  FxCylHead place;
  const GArray *missing; /* The FxMissingSector of the disk, or NULL. */
  gboolean overlaid;     /* All revolutions at once. */
  double start;          /* The angles in view. */
  double span;
  FxRange selection; /* Cells. */

  /* Set by fx_track_scene_arrange(). Lanes that do not fit at this zoom have no height. */
  FxRect lanes[FX_N_LANES];
  FxRect histogram;
} FxTrackScene;

/* @track may be NULL. The whole turn is in view. */
FxTrackScene *fx_track_scene_new (const FxTrack *track, guint revolution);
void fx_track_scene_free (FxTrackScene *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (FxTrackScene, fx_track_scene_free)

void fx_track_scene_arrange (FxTrackScene *self, double width, double height);
/* FX_N_LANES if there is none. */
FxLane fx_track_scene_get_lane_at (const FxTrackScene *self, double y);
const FxFlux *fx_track_scene_get_flux (FxTrackScene *self, guint revolution);
/* For the revolution shown; NULL where its cells needed no loop. */
const FxPllStep *fx_track_scene_get_steps (FxTrackScene *self);
/* What to add to the angles of @revolution to line it up with the one shown, in the middle of the view. */
double fx_track_scene_get_drift (const FxTrackScene *self, guint revolution);

double fx_track_scene_to_x (const FxTrackScene *self, double angle);
double fx_track_scene_to_angle (const FxTrackScene *self, double x);
double fx_track_scene_get_cell_width (const FxTrackScene *self);
/* Where @cell starts, as exactly as the zoom can show. */
double fx_track_scene_get_cell_x (FxTrackScene *self, guint32 cell);
guint32 fx_track_scene_get_cell_at (FxTrackScene *self, double x);
FxRange fx_track_scene_get_visible_cells (FxTrackScene *self);
/* The height in the interval lane of an interval that is @angle long, and the longest that the lane shows. */
double fx_track_scene_get_interval_y (const FxTrackScene *self, double angle);
double fx_track_scene_get_longest_interval (const FxTrackScene *self);
