/* The traits of each track, from which findings are made. */
#pragma once

#include "model/findings/fx-machine.h"
#include "model/query/fx-missing.h"
#include "model/query/fx-summary.h"
#include "model/volume/fx-volume.h"

typedef enum
{
  FX_TRAIT_INCOMPLETE,
  FX_TRAIT_UNREAD,
  FX_TRAIT_DRIVE_ERRORS,
  FX_TRAIT_MISSING,
  FX_TRAIT_WEAK,
  FX_TRAIT_BAD_ID,
  FX_TRAIT_BAD_DATA,
  FX_TRAIT_NO_DATA,
  FX_TRAIT_FILLER,
  FX_TRAIT_UNDECIDED,
  FX_TRAIT_OUTVOTED,
  FX_TRAIT_GUESSED,
  FX_TRAIT_RECOVERED,
  FX_TRAIT_MARGINAL,
  FX_TRAIT_DAMAGED_ZONE,
  FX_TRAIT_WANDER,
  FX_TRAIT_OVERFULL,
  FX_TRAIT_DELETED,
  FX_TRAIT_DUPLICATE,
  FX_TRAIT_OVERSIZED,
  FX_TRAIT_OVERLAP,
  FX_TRAIT_WRONG_ID,
  FX_TRAIT_COUNTDOWN,
  FX_TRAIT_GAP_DATA,
  FX_TRAIT_ODD_FILLER,
  FX_TRAIT_ACROSS_INDEX,
  FX_TRAIT_LONG,
  FX_TRAIT_SHORT,
  FX_TRAIT_RATE_CHANGE,
  FX_TRAIT_NO_FLUX,
  FX_TRAIT_UNMAGNETISED,
  FX_TRAIT_VIOLATION,
  FX_TRAIT_EXTRA,
  FX_TRAIT_HALF,
  FX_TRAIT_FAT,
  FX_TRAIT_UNFORMATTED,
  FX_TRAIT_UNKNOWN,
  FX_TRAIT_UNDECODED,
  FX_TRAIT_HIDDEN_FILE,
  FX_TRAIT_TOO_EARLY,
  FX_N_TRAITS
} FxTrait;

/* One place where a track shows a trait. */
typedef struct
{
  FxTrait trait;
  FxSelection where;
  const FxMissingSector *missing; /* Set for FX_TRAIT_MISSING. */
} FxObservation;

typedef struct
{
  const FxDisk *disk;
  FxCylHead place;
  const FxTrack *track; /* May be NULL. */
  const FxLayout *layout;
  guint32 usual_cells;  /* The median length of the tracks with the same layout, or 0 if there are too few. */
  GArray *observations; /* FxObservation. */
  guint64 traits;       /* A bit for each trait that was observed. */
} FxSurveyedTrack;

typedef struct
{
  const FxDisk *disk;
  FxMachines machines;     /* Those that the disk may be for. */
  FxVolume *volume;        /* Or NULL. */
  FxSurveyedTrack *tracks; /* Every whole cylinder and whatever lies between, in the disk's order. */
  guint n_tracks;
  GArray *missing;       /* FxMissingSector. */
  const FxLayout *usual; /* A track of the commonest layout, or NULL. */
} FxSurvey;

/* @disk must be decoded, and must outlive it. */
FxSurvey *fx_survey_new (const FxDisk *disk, GCancellable *cancellable);
void fx_survey_free (FxSurvey *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (FxSurvey, fx_survey_free)

static inline gboolean
fx_surveyed_has (const FxSurveyedTrack *self, FxTrait trait)
{
  return (self->traits >> trait & 1) != 0;
}
/* The number of cells in the best revolution, or 0 on an empty track. */
guint32 fx_layout_count_cells (const FxLayout *self);
/* The mean length of @cells, divided by the mean length of all cells of the revolution. */
double fx_decoded_measure_relative_cell (const FxDecodedRevolution *self, FxRange cells);

FxSelection fx_surveyed_select_all (const FxSurveyedTrack *self);
/* @cells are of the best revolution. */
FxSelection fx_surveyed_select_cells (const FxSurveyedTrack *self, FxRange cells);
/* Selects the sector's data, or its first field if it has none. */
FxSelection fx_surveyed_select_sector (const FxSurveyedTrack *self, const FxSector *sector);
void fx_surveyed_add_trait (FxSurveyedTrack *self, FxTrait trait, FxSelection where);
