/* Edits in a thread, the commands that wait for them, and the steps that they leave in the history. */
#pragma once

#include "model/document/fx-byte-map.h"
#include "model/document/fx-document.h"
#include "model/surface/fx-track.h"

/* It runs in a thread, and returns a new reference. @disk must not be changed. */
typedef FxDisk *(*FxEditFunc) (const FxDisk *disk, gpointer data, GError **error);

/* It runs in the main thread before any waiting command, and pushes @disk if it wants to keep it.
 * Either @disk or @error is NULL. */
typedef void (*FxEditDoneFunc) (FxDocument *self, const FxDisk *disk, const GError *error, gpointer data);

/* Whether an edit is at work in a thread, or commands are waiting. */
gboolean fx_document_is_busy (FxDocument *self);

/* Whatever reads or changes the document for the user goes through here, and so keeps its order. @func is called at
 * once unless it must wait. @destroy may be NULL. */
void fx_document_enqueue (FxDocument *self, FxWait wait, FxQueuedFunc func, gpointer data, GDestroyNotify destroy);
gboolean fx_document_must_wait (FxDocument *self, FxWait wait);
/* A command that need not wait may hold back the later ones while it fetches something. It must resume them, and
 * @first, which may be NULL, then runs before them. */
void fx_document_pause (FxDocument *self);
void fx_document_resume (FxDocument *self, FxQueuedFunc first, gpointer data);

/* Only a command that need not wait may start an edit. The document lives until @done has been called. */
void fx_document_edit (FxDocument *self, FxEditFunc func, FxEditDoneFunc done, gpointer data);
/* An edit that calls fx_byte_map_write(), with the document's checks. @map must be that of the present disk. */
void fx_document_write_bytes (FxDocument *self, const FxByteMap *map, guint32 offset, GBytes *bytes,
                              FxEditDoneFunc done, gpointer data);

/* These take over @disk and @track. @label names the step for Undo. */
void fx_document_push (FxDocument *self, FxDisk *disk, const char *label, FxStepKind kind);
void fx_document_push_track (FxDocument *self, FxCylHead place, FxTrack *track, const char *label, FxStepKind kind);
/* Gives notice of the sectors, other than the selected one, that read differently on @track. Call it before the push.
 */
void fx_document_warn_of_overlap (FxDocument *self, const FxTrack *track);

/* What edits do to the check of each record. */
const FxCheckPolicy *fx_document_get_checks (FxDocument *self);
void fx_document_set_check_mode (FxDocument *self, FxRecord record, FxCheckMode mode);

/* NULL if there is nothing to undo or redo. */
const char *fx_document_get_undo_label (FxDocument *self);
const char *fx_document_get_redo_label (FxDocument *self);
void fx_document_undo (FxDocument *self);
void fx_document_redo (FxDocument *self);

/* Makes the merged disk one step of the history. */
void fx_document_push_merge (FxDocument *self, const FxMerge *merge, const char *label);
/* The last merge, unless it has been undone. */
const FxMerge *fx_document_get_merge (FxDocument *self);
