/* One track of a DSK or extended DSK file, to and from records. */
#pragma once

#include "codecs/formats/sectors/fx-dsk-private.h"
#include "model/surface/fx-track.h"

FxDskBlock *fx_dsk_block_new (gboolean extended);
void fx_dsk_block_free (FxDskBlock *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (FxDskBlock, fx_dsk_block_free)

/* Whether the bytes hold the whole list of sectors. The functions below need that. */
gboolean fx_dsk_block_has_header (const FxDskBlock *self);

/* Some tools leave the lengths at 0. The size of the block shows that the data is there all the same. */
gboolean fx_dsk_block_lacks_lengths (const FxDskBlock *self);

/* The bytes of an extended block that lie after its last sector, unless they are only padding. */
gsize fx_dsk_block_count_unclaimed (const FxDskBlock *self);

/* *@is_cut says whether sectors lack bytes: one that has some is bad, and those with none are left out. */
FxIbmTrack *fx_dsk_block_parse (const FxDskBlock *self, gboolean *is_cut);
/* As fx_ibm_track_build(), at a higher rate if the block stated none and the sectors need it. */
FxTrack *fx_dsk_build_track (FxIbmTrack *records, FxIbmTroubles *troubles);

/* What has to travel with a track, and back. NULL if the track did not come from this kind of file. */
void fx_dsk_block_attach (const FxDskBlock *self, FxTrack *track);
FxDskBlock *fx_dsk_block_recall (const FxTrack *track, gboolean extended);

/* Sectors are cut short, from the last, if the block would be too long. */
FxDskBlock *fx_dsk_block_compose (const FxIbmTrack *records, gboolean extended);
/* The length of the block if nothing is cut. */
gsize fx_dsk_measure (const FxIbmTrack *records, gboolean extended);
void fx_dsk_block_set_offsets (FxDskBlock *self, const FxIbmTrack *records);
/* Reads the IDs, the status and the stored bytes from @track again, and moves nothing. FALSE if its sectors differ
 * in number or in kind. */
gboolean fx_dsk_block_refresh (FxDskBlock *self, const FxTrack *track);
