/* How the sectors of a track are numbered and spaced. */
#pragma once

#include "model/decode/fx-layout.h"

/* Bad IDs, and sectors of another scheme than the track's commonest, have no part in it. */
typedef struct
{
  const FxLayout *layout;
  const FxScheme *scheme; /* NULL if the track has no good ID. */
  GPtrArray *sectors;     /* The first FxSector with each number, by number. */
  gboolean has_repeats;   /* A number occurs more than once. */
  guint32 size;           /* The median size of the data, or 0 if no sector has any. */
  guint32 length;         /* The angle that a sector of that size takes up. */
  guint32 pitch;          /* The usual angle from the start of one sector to the next, or 0 if there is only one. */
  double cell;            /* The angle of a cell, which tells speed zones apart. */
} FxTrackPattern;

void fx_track_pattern_init (FxTrackPattern *self, const FxLayout *layout);
void fx_track_pattern_clear (FxTrackPattern *self);

/* From the lowest number to one past the highest. */
FxRange fx_track_pattern_get_numbers (const FxTrackPattern *self);
/* The sector with @number, or NULL. */
const FxSector *fx_track_pattern_find (const FxTrackPattern *self, guint32 number);
/* Whether the two have the same scheme, size, speed zone and numbers. */
gboolean fx_track_pattern_equal (const FxTrackPattern *a, const FxTrackPattern *b);
/* Whether @self could be what is left of a track like @whole. */
gboolean fx_track_pattern_is_part_of (const FxTrackPattern *self, const FxTrackPattern *whole);
/* The numbers that the track promises when there is no other to compare it with. */
FxRange fx_track_pattern_infer_numbers (const FxTrackPattern *self);
