/* Telling which sector of one track is which sector of another. */
#pragma once

#include "model/decode/fx-layout.h"

/* The ways in which two sectors can match, from the strictest. */
typedef enum
{
  FX_SAME_ID_AND_DATA = 1 << 0,
  FX_SAME_ID_AND_ANGLE = 1 << 1, /* It tells sectors with duplicate IDs apart where one of them is missing. */
  FX_SAME_ID = 1 << 2,
  FX_SAME_BUT_MISREAD = 1 << 3, /* One has a bad ID, and they share their number, data or angle. */
  FX_SAME_DATA = 1 << 4,        /* A format that renumbers a track keeps its bytes but not its IDs. */
  FX_SAME_NUMBER = 1 << 5,
} FxMatchRule;

/* What two dumps of one sector may have in common. */
#define FX_SAME_SECTOR (FX_SAME_ID_AND_DATA | FX_SAME_ID_AND_ANGLE | FX_SAME_ID | FX_SAME_BUT_MISREAD)

/* A pair of sectors. One of them may be NULL. */
typedef struct
{
  const FxSector *first;
  const FxSector *second;
} FxMatch;

gboolean fx_sectors_match (const FxSector *a, const FxSector *b, FxMatchRule rule);
/* A GArray of FxMatch: one for each FxSector of @first, in order, and then one for each that is left of @second.
 * It tries each of @rules in turn. */
GArray *fx_match_sectors (const GPtrArray *first, const GPtrArray *second, FxMatchRule rules);
