/* The selection and the chosen file, and what lies under them. */
#pragma once

#include "model/document/fx-byte-map.h"
#include "model/document/fx-document.h"
#include "model/query/fx-unread.h"
#include "model/surface/fx-track.h"

const FxSelection *fx_document_get_selection (FxDocument *self);
/* The selection moves only after the commands that are waiting, since they are meant for where it is now. */
void fx_document_select (FxDocument *self, FxSelection selection);
/* The selected track and sector, or NULL. */
const FxTrack *fx_document_get_track (FxDocument *self);
const FxSector *fx_document_get_sector (FxDocument *self);

/* NULL if the disk has no file system, and until it is first listed. While the document is listing, this is the volume
 * of an earlier disk. That one may be shown, but an edit made through it would undo the edits since. */
const FxVolume *fx_document_get_volume (FxDocument *self);
/* The chosen file or folder of that volume, or NULL. It stays chosen as long as the selection stays within it. */
const FxEntry *fx_document_get_entry (FxDocument *self);
/* @entry may be NULL. It is chosen by its path, once the files are listed. */
void fx_document_select_entry (FxDocument *self, const FxEntry *entry);
/* The selection in words, with the file and the offset in it. */
char *fx_document_describe (FxDocument *self, const FxSelection *selection);
/* With what has changed since the last save flagged. With no file chosen, the file's scope is the sector's. */
FxByteMap *fx_document_map_bytes (FxDocument *self, FxScope scope);

/* The FxMissingSector of the tracks decoded so far. It lasts until the next "changed" or "decoded". */
const GArray *fx_document_get_missing (FxDocument *self);
gboolean fx_document_find_unread (FxDocument *self, const FxSelection *selection, FxUnread *unread);
/* For a tooltip: why what lies at @selection is not simply read from the image, or NULL if it is. */
char *fx_document_dup_hint (FxDocument *self, const FxSelection *selection);
