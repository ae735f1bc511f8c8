/* From records to cells, where stored bytes run on into gaps, into other sectors or round the index.
 *
 * The records are laid on a ring of cells one by one. Where the bytes already there show the next record's header, at
 * any cell, and agree with all of its bytes, it goes there; else it goes after them. Placing the first record a second
 * time gives the length of the turn. The turns are then wound into a ring, which fails if they disagree. The
 * result is read back, and if a record has suffered, the records are laid apart instead. */
#pragma once

#include "codecs/schemes/ibm/fx-ibm-build-private.h"

/* FxCells for each revolution. It always succeeds, on a longer track if it must. A record that does not
 * read back gets FX_IBM_MISREAD. */
GPtrArray *fx_ibm_job_overlap (const FxIbmJob *self);
