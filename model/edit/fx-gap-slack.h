/* The gaps of a track, and the slack in them: the filler that an edit may shorten or lengthen. */
#pragma once

#include "model/decode/fx-layout.h"

/* What to do when an edit needs more space than the track has left. */
typedef enum
{
  FX_OVERFLOW_FAIL,        /* The edit fails. */
  FX_OVERFLOW_SHRINK_GAPS, /* Other gaps shrink, down to the scheme's minimum. Data in them is kept. */
  FX_OVERFLOW_LENGTHEN,    /* The track gets more cells in the same turn, so its data rate rises. */
} FxOverflowPolicy;

/* Edits take a pointer to one. NULL means FX_OVERFLOW_FAIL. */
typedef struct
{
  FxOverflowPolicy policy; /* The caller's choice. */
  guint shortfall;         /* How many bytes did not fit. An edit sets it when it fails with FX_ERROR_NO_SPACE. */
} FxOverflow;

/* Sets FX_ERROR_NO_SPACE and the shortfall. */
void fx_overflow_set_error (FxOverflow *self, guint shortfall, GError **error);

/* Gap and noise fields that follow one another. */
typedef struct
{
  FxRange cells;          /* The whole gap. */
  FxRange slack;          /* The longest part of it that holds no data, no undecoded recording and no zone. */
  guint32 min_cells;      /* The fewest cells that the scheme allows here. */
  gboolean is_inner;      /* It lies between a sector's ID and its data (gap 2). */
  const FxScheme *scheme; /* The scheme of the sector before it, or NULL if no scheme uses the track's encoding. */
  guint step;             /* The number of stream cells in one cell of that scheme's encoding. */
  guint byte_cells;       /* The number of stream cells in one byte of the gap. */
} FxGap;

/* Every FxGap of a revolution, from the index on. */
GArray *fx_track_list_gaps (const FxTrack *self, guint revolution);
/* Describes @cells, which may be an empty range, as a gap. */
FxGap fx_track_describe_gap (const FxTrack *self, guint revolution, FxRange cells);
/* @count cells to add at the end of the slack of @gap: more of its own filler, or else the scheme's. */
FxCells *fx_gap_make_filler (const FxGap *gap, const FxDecodedRevolution *decoded, guint32 count);
/* Each of @cells, followed by @step - 1 empty ones. */
FxCells *fx_cells_spread (const FxCells *cells, guint step);

/* The cells of @revolution that @sector covers, even if that revolution does not read it. */
FxRange fx_layout_get_sector_cells (const FxLayout *self, const FxSector *sector, guint revolution);
/* The cells of @revolution that lie in undecoded stretches, as a set of ranges. */
GArray *fx_layout_list_undecoded_cells (const FxLayout *self, guint revolution);
