/* The bulk of a draft. Tracks never change, so one that has been written is known again by its address. */
#pragma once

#include "model/document/drafts/fx-draft-private.h"
#include "model/surface/fx-track.h"

/* It fails if @path is taken. */
FxPartWriter *fx_part_writer_new (const char *path, GError **error);
void fx_part_writer_free (FxPartWriter *self);
/* Gives the part's place, which is not a new reference. What was there at the last flush is not written again. */
GVariant *fx_part_writer_add_surface (FxPartWriter *self, const FxTrack *track);
/* Waits for the drive, and tells of any failure since the last flush. After one, the writer is of no more use. */
gboolean fx_part_writer_flush (FxPartWriter *self, GError **error);
/* Whether the file is mostly parts that the last flush did not need. */
gboolean fx_part_writer_is_wasteful (const FxPartWriter *self);

FxPartReader *fx_part_reader_new (const char *path);
void fx_part_reader_free (FxPartReader *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (FxPartReader, fx_part_reader_free)
/* Not a new reference. NULL if the part is missing or damaged. */
GBytes *fx_part_reader_get (FxPartReader *self, GVariant *place);
