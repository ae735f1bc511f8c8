/* One turn's worth of transitions, however it is stored. Immutable and reference-counted. */
#pragma once

#include "model/surface/fx-cells.h"

typedef struct
{
  guint32 count;
  guint32 at[]; /* Angles below FX_TURN, in ascending order. */
} FxFlux;

/* Room for @capacity transitions, with a count of 0. */
FxFlux *fx_flux_new (gsize capacity);
FxFlux *fx_flux_ref (const FxFlux *self);
void fx_flux_unref (FxFlux *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (FxFlux, fx_flux_unref)

/* The first transition at or after @angle, or the count. */
guint32 fx_flux_search (const FxFlux *self, guint32 angle);

typedef struct FxRevolution FxRevolution;
/* May run on any thread, any number of times, and cannot fail. */
typedef FxFlux *(*FxFluxUnpackFunc) (gconstpointer data);

/* These take over @flux, @cells and @data. Durations are in nanoseconds. */
FxRevolution *fx_revolution_new_flux (FxFlux *flux, guint64 duration);
/* Evenly clocked: the cells fill the turn, and a transition lies in the middle of its cell. */
FxRevolution *fx_revolution_new_cells (FxCells *cells, guint64 duration);
/* Flux that stays packed as its file had it, and is built each time it is asked for. */
FxRevolution *fx_revolution_new_packed (FxFluxUnpackFunc unpack, gpointer data, GDestroyNotify destroy,
                                        guint64 duration);
/* Cells of uneven length: @widths gives each one's share of the turn, in any unit. */
FxRevolution *fx_revolution_new_timed (const FxCells *cells, const guint32 *widths, guint64 duration);
/* @base with @flux for its transitions. Only the stretch that differs takes memory. */
FxRevolution *fx_revolution_new_changed (const FxRevolution *base, FxFlux *flux);
/* The same angles at another speed. */
FxRevolution *fx_revolution_new_retimed (const FxRevolution *base, guint64 duration);

FxRevolution *fx_revolution_ref (const FxRevolution *self);
void fx_revolution_unref (FxRevolution *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (FxRevolution, fx_revolution_unref)

guint64 fx_revolution_get_duration (const FxRevolution *self);
/* NULL unless it is held as evenly clocked cells. */
const FxCells *fx_revolution_get_cells (const FxRevolution *self);
FxFlux *fx_revolution_dup_flux (const FxRevolution *self);

/* Roughly how many transitions it has, for estimating memory without unpacking them. For packed flux this is a guess
 * from the duration, unless the maker sets it before sharing the revolution. */
guint64 fx_revolution_get_size_hint (const FxRevolution *self);
void fx_revolution_set_size_hint (FxRevolution *self, guint64 n_transitions);
