/* Telling the user which values the image does not hold. Each gives NULL where there is nothing to tell. */
#pragma once

#include "model/query/fx-provenance.h"

/* “inferred” or “made up”. */
const char *fx_provenance_get_name (FxProvenance self);

/* A sentence or two on what the image lacks of all the sectors of @track. */
char *fx_track_describe_provenance (const FxTrack *track);
/* The same, with what is special about @sector. */
char *fx_sector_describe_provenance (const FxSector *sector, const FxTrack *track);
/* A sentence on the byte at @offset. */
const char *fx_field_describe_provenance (const FxField *field, const FxTrack *track, guint revolution, guint32 offset);
