/* What the containers of cells and flux share: ticks of a sample clock, and media facts that must be measured. */
#pragma once

#include "model/decode/fx-layout.h"
#include "model/interfaces/fx-format.h"
#include "model/io/fx-load-budget.h"

/* Ticks become angles and come back unchanged, as long as a turn has fewer ticks than FX_TURN. */
static inline guint64
fx_ticks_get_scale (guint64 period)
{
  return ((guint64) FX_TURN << 32) / period;
}

/* @tick is at most the period that gave @scale. A transition right on the closing index stays in its turn. */
static inline guint32
fx_ticks_to_angle (guint64 tick, guint64 scale)
{
  guint32 angle = (guint32) ((tick * scale + (1U << 31)) >> 32);

  return MIN (angle, FX_TURN - 1);
}

static inline gint64
fx_ticks_from_angle (guint32 angle, gint64 period)
{
  return (gint64) (angle * ((double) period / FX_TURN) + 0.5);
}

/* The length of @revolution: at least one tick. */
gint64 fx_ticks_get_period (const FxRevolution *revolution, double tick_ns);

/* An origin that is a loader's own record of the track. fx_recording_open_origin() takes NULL too. */
GBytes *fx_recording_wrap_origin (gpointer record, gsize size, GDestroyNotify destroy);
gconstpointer fx_recording_open_origin (GBytes *origin);

/* Whether a container of whole cylinders and two heads has room for @place. */
static inline gboolean
fx_recording_holds_place (FxCylHead place, guint n_cylinders)
{
  return place.quarter % 4 == 0 && place.quarter / 4U < n_cylinders && place.head < 2;
}

/* A track that shows what the disk is like: an early one with sectors, else the first with flux. It may be NULL. */
const FxTrack *fx_recording_find_typical (const FxDisk *disk);
/* The standard speed near that of @duration, else its own. */
double fx_recording_get_nominal_rpm (guint64 duration);
/* Fills in whichever of the speed, density, form factor and holes are unknown, as far as the tracks show them.
 * It fails as fx_load_check_budget() does. */
gboolean fx_recording_measure_media (FxLoad *load, GError **error);

/* The tracks that share a fault. They get one warning, since a writer's fault tends to be on every track. */
typedef struct
{
  guint count;
  FxCylHead first;
  FxCylHead last;
} FxRecordingTally;

void fx_recording_tally (FxRecordingTally *self, FxCylHead place);
/* Says nothing if there are none. */
void fx_recording_warn (FxLoad *load, const FxRecordingTally *tally, const char *cause);
/* The same for tracks whose content is lost, in whole or in part. It marks the disk as incomplete. */
void fx_recording_warn_lost (FxLoad *load, const FxRecordingTally *tally, const char *cause);
