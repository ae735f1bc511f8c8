/* The pieces of a draft: an index, which is replaced whole, and a file of parts, which only grows. */
#pragma once

#include "model/document/drafts/fx-draft.h"

#define FX_DRAFT_VERSION 1
/* Where a part lies: its offset, size and SHA-256. */
#define FX_PART_TYPE "(tts)"

/* A track's origin may hold pointers, so it is not written: recovery takes it from the file's track in the same place.
 */
typedef enum
{
  FX_ORIGIN_NONE,
  FX_ORIGIN_EDITED,
  FX_ORIGIN_UNTOUCHED,
} FxOriginState;

/* A file of parts that is being added to. */
typedef struct FxPartWriter FxPartWriter;

/* It fails if @path is taken. */
FxPartWriter *fx_part_writer_new (const char *path, GError **error);
void fx_part_writer_free (FxPartWriter *self);
/* Gives the part's place, which is not a new reference. What was there at the last flush is not written again. */
GVariant *fx_part_writer_add_surface (FxPartWriter *self, const FxTrack *track);
/* Waits for the drive, and tells of any failure since the last flush. After one, the writer is of no more use. */
gboolean fx_part_writer_flush (FxPartWriter *self, GError **error);
/* Whether the file is mostly parts that the last flush did not need. */
gboolean fx_part_writer_is_wasteful (const FxPartWriter *self);

/* A file of parts that is being read. One that cannot be opened has none. */
typedef struct FxPartReader FxPartReader;

FxPartReader *fx_part_reader_new (const char *path);
void fx_part_reader_free (FxPartReader *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (FxPartReader, fx_part_reader_free)
/* Not a new reference. NULL if the part is missing or damaged. */
GBytes *fx_part_reader_get (FxPartReader *self, GVariant *place);

/* A track's revolutions, exactly. */
GBytes *fx_surface_pack (const FxTrack *track);
gboolean fx_surface_unpack (GBytes *bytes, FxTrack *track);

/* The bytes of the index file, which names its file of parts by @generation. NULL only if it is cancelled. */
GBytes *fx_draft_index_pack (const FxDraft *draft, const char *fingerprint, guint32 generation, FxPartWriter *parts,
                             GCancellable *cancellable);
/* Checks the version and the digest. */
GVariant *fx_draft_index_parse (GBytes *bytes, guint32 *generation, GError **error);
/* Without @parts, the tracks are left out. */
FxDraft *fx_draft_index_unpack (GVariant *index, FxPartReader *parts, GError **error);

/* GVariant's serial form, little-endian. The first takes over a floating @value; the second gives NULL for bad data. */
GBytes *fx_variant_pack (GVariant *value);
GVariant *fx_variant_unpack (const char *type, GBytes *bytes);

char *fx_snapshot_dup_fingerprint (const FxSnapshot *snapshot);
