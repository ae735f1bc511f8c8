/* A repair is a recovered sector: cells that replace the PLL's in each revolution. The flux stays as it was
 * captured. */
#pragma once

#include "model/decode/fx-layout.h"

/* The part of a repair that lies in one revolution. */
typedef struct
{
  guint revolution;  /* The index of the revolution. */
  FxRange angles;    /* The angles in which the PLL's cells are replaced. */
  GArray *anchors;   /* The timing map (FxAnchor) from the repair's cells to this revolution's angles. */
  guint32 flux_hash; /* A hash of the flux at those angles, which shows whether an edit has changed it. */
} FxRepairSegment;

/* Reference-counted. It never changes once its layout is finished. */
typedef struct
{
  FxCells *cells;         /* The detected cells, of which the segments use a part. */
  GArray *segments;       /* FxRepairSegment. Those of a layout's repairs do not overlap. */
  double cell;            /* The angle of one cell. */
  const FxScheme *scheme; /* The scheme of the recovered sector. */
  guint32 number;         /* The number of the recovered sector. */
  FxRecovery method;      /* What to report about the recovery. */
} FxRepair;

/* It keeps a reference to @cells, and has no segments yet. */
FxRepair *fx_repair_new (const FxCells *cells, double cell);
FxRepair *fx_repair_ref (const FxRepair *self);
void fx_repair_unref (FxRepair *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (FxRepair, fx_repair_unref)

static inline FxRepairSegment *
fx_repair_get_segment (const FxRepair *self, guint index)
{
  return &g_array_index (self->segments, FxRepairSegment, index);
}

/* Whether the middle of @sector, which is of the same revolution, lies in the segment. */
static inline gboolean
fx_repair_segment_holds (const FxRepairSegment *self, const FxSector *sector)
{
  return fx_range_contains (self->angles,
                            MIN (sector->angles.start + fx_range_length (sector->angles) / 2, FX_TURN - 1));
}

/* Replaces the decoded revolution's cells and anchors at the segment's angles with the repair's. */
void fx_repair_apply (const FxRepair *self, const FxRepairSegment *segment, FxDecodedRevolution *decoded);

/* An empty list of repairs. */
GPtrArray *fx_repairs_new (void);
/* Sets the flux_hash of every segment. */
void fx_repairs_hash_flux (GPtrArray *repairs, const FxTrack *track);
/* Those of @repairs whose flux is the same in @track. */
GPtrArray *fx_repairs_list_intact (const GPtrArray *repairs, const FxTrack *track);
/* The flux of a revolution, with ideal transitions in place of the captured ones under @repairs, which may be NULL. */
FxFlux *fx_repairs_dup_flux (const GPtrArray *repairs, const FxTrack *track, guint revolution);

/* Removes from a derived track the repairs in @written, which are now ordinary flux. NULL removes them all. */
void fx_track_forget_repairs (FxTrack *self, const GPtrArray *written);
/* Adds to @found each repair that overlaps @cells of @revolution and is not yet in it. */
void fx_layout_find_repairs (const FxLayout *self, guint revolution, FxRange cells, GPtrArray *found);
/* Like fx_pll_trace(), but the steps have the layout's cell numbers, which repairs may have changed. */
FxPllStep *fx_layout_trace (const FxLayout *self, guint revolution, const FxFlux *flux);
