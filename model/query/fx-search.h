/* Finding bytes across a disk. */
#pragma once

#include "model/query/fx-selection.h"

#define FX_MAX_MATCHES 10000

/* A GArray of FxSelection, in the order of the disk: in the data of sectors and in gaps, on the tracks decoded so far.
 * Each byte may also be the one in the same place of @other_case, unless that is NULL. */
GArray *fx_search_bytes (const FxDisk *disk, const guint8 *bytes, gsize count, const guint8 *other_case);

/* The same for the sectors in @state, each at its first weak byte or else its first. */
GArray *fx_search_state (const FxDisk *disk, FxSectorState state);
void fx_search_sort (GArray *matches);
/* The first of @matches after @from, or the last before it, going round. @matches must not be empty. */
guint fx_search_step (const GArray *matches, const FxSelection *from, gboolean backwards);
