/* The bytes of a file that each table and track claims, so that offsets and lengths can be checked against each other.
 */
#pragma once

#include "model/interfaces/fx-format.h"

typedef struct FxFileMap FxFileMap;

FxFileMap *fx_file_map_new (void);
void fx_file_map_free (FxFileMap *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (FxFileMap, fx_file_map_free)

/* For a header, a table, or anything else that is not a track's. */
void fx_file_map_add_header (FxFileMap *self, gsize start, gsize size);
void fx_file_map_add_track (FxFileMap *self, FxCylHead place, gsize start, gsize size);
/* Warns of every track that shares bytes with something else. */
void fx_file_map_check (FxFileMap *self, FxLoad *load);
