/* A recovered sector, as cells that stand in for the PLL's in each revolution. The flux stays as it was captured. */
#pragma once

#include "model/fx-layout.h"

/* The part of a repair that lies in one revolution. */
typedef struct
{
  guint revolution;
  FxRange angles;
  GArray *anchors;     /* FxAnchor, from the repair's cells to this revolution's angles. */
  guint32 fingerprint; /* Of the flux under it. */
} FxInlay;

/* Reference-counted. It never changes once its layout is finished. */
typedef struct
{
  FxCells *cells;
  GArray *inlays; /* FxInlay. Those of a layout's repairs do not overlap. */
  double cell;    /* An angle. */
  const FxScheme *scheme;
  guint32 number;
  FxRecovery how;
} FxRepair;

/* It keeps a reference to @cells, and has no inlays yet. */
FxRepair *fx_repair_new (const FxCells *cells, double cell);
FxRepair *fx_repair_ref (const FxRepair *self);
void fx_repair_unref (FxRepair *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (FxRepair, fx_repair_unref)

static inline FxInlay *
fx_repair_get_inlay (const FxRepair *self, guint index)
{
  return &g_array_index (self->inlays, FxInlay, index);
}

/* Whether it is @sector, of the same revolution, that the inlay is for. */
static inline gboolean
fx_inlay_holds (const FxInlay *self, const FxSector *sector)
{
  return fx_range_contains (self->angles,
                            MIN (sector->angles.start + fx_range_length (sector->angles) / 2, FX_TURN - 1));
}

/* Puts the inlay's cells and anchors in place of those that @reading has at its angles. */
void fx_repair_lay (const FxRepair *self, const FxInlay *inlay, FxReading *reading);

/* An empty list of repairs. */
GPtrArray *fx_repairs_new (void);
/* Notes what flux the repairs stand for. */
void fx_repairs_seal (GPtrArray *repairs, const FxTrack *track);
/* Those of @repairs whose flux is the same in @track. */
GPtrArray *fx_repairs_list_intact (const GPtrArray *repairs, const FxTrack *track);
/* A revolution's flux with clean transitions wherever @repairs, which may be NULL, lie. */
FxFlux *fx_repairs_dup_flux (const GPtrArray *repairs, const FxTrack *track, guint revolution);

/* For a derived track in which @written, which may be NULL, are now ordinary flux. */
void fx_track_forget_repairs (FxTrack *self, const GPtrArray *written);
/* Adds to @found the layout's repairs that meet @cells of @revolution, unless it has them. */
void fx_layout_find_repairs (const FxLayout *self, guint revolution, FxRange cells, GPtrArray *found);
/* fx_pll_trace(), with the cells that the layout has for the revolution. */
FxPllStep *fx_layout_trace (const FxLayout *self, guint revolution, const FxFlux *flux);
