/* Which track each entry in the table of a SuperCard Pro file holds. */
#pragma once

#include "model/interfaces/fx-format.h"

typedef enum
{
  FX_SCP_BY_SIDES,       /* As the specification has it: 2 × cylinder + head. */
  FX_SCP_BY_CYLINDERS,   /* Old single-sided files have one entry to a cylinder. */
  FX_SCP_BY_HALF_TRACKS, /* The SuperCard Pro's own software gives a 1541's half tracks the odd entries. */
  FX_SCP_N_NUMBERINGS
} FxScpNumbering;

/* The place as the file counts, in which a half track is a cylinder. */
FxCylHead fx_scp_entry_get_place (guint entry, FxScpNumbering numbering, const guint8 *header);
/* The disk of @load has its tracks by sides. This moves them if the file counts otherwise, and checks the header. */
FxScpNumbering fx_scp_entries_place (FxLoad *load, const guint8 *header);
