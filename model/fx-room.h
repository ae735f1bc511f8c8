/* The gaps of a track, seen as room that an edit can take or give. */
#pragma once

#include "model/fx-layout.h"

/* What to do when an edit needs more room than the track has left. */
typedef enum
{
  FX_FIT_STRICT,
  FX_FIT_SHRINK_GAPS, /* Down to the scheme's minimum, and sparing data that is hidden in them. */
  FX_FIT_LENGTHEN,    /* More cells in the same turn. */
} FxFitPolicy;

/* Edits take a pointer to one. NULL is FX_FIT_STRICT. */
typedef struct
{
  FxFitPolicy policy;
  guint shortfall; /* Set with FX_ERROR_NO_ROOM: how many bytes are lacking. */
} FxFit;

/* Sets FX_ERROR_NO_ROOM and the shortfall. */
void fx_fit_refuse (FxFit *self, guint shortfall, GError **error);

/* Gap and noise fields that follow one another. */
typedef struct
{
  FxRange cells;
  FxRange spare;          /* The longest stretch that holds no data and no zone. */
  guint32 floor;          /* The fewest cells that the scheme wants here. */
  gboolean is_inner;      /* It lies within a sector. */
  const FxScheme *scheme; /* That of the sector before it. NULL where no scheme uses the track's encoding. */
  guint step;
  guint byte_cells;
} FxGap;

/* Every FxGap of a revolution, from the index on. */
GArray *fx_track_list_gaps (const FxTrack *self, guint revolution);
/* @cells as a gap. They may be none. */
FxGap fx_track_describe_gap (const FxTrack *self, guint revolution, FxRange cells);
/* @count cells to lengthen @gap with at the end of its spare stretch: more of its own filler, or else the scheme's. */
FxCells *fx_gap_make_filler (const FxGap *gap, const FxReading *reading, guint32 count);
/* Each of @cells, followed by @step - 1 empty ones. */
FxCells *fx_cells_spread (const FxCells *cells, guint step);

/* The cells of @revolution that @sector covers, even if that revolution does not read it. */
FxRange fx_layout_get_sector_cells (const FxLayout *self, const FxSector *sector, guint revolution);
