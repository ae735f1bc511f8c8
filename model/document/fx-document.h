/* An open disk: its history, its file, and the one selection. It belongs to the main thread. */
#pragma once

#include "model/document/fx-byte-map.h"
#include "model/document/fx-command-queue.h"
#include "model/document/fx-comparison.h"
#include "model/document/fx-history.h"
#include "model/io/fx-image.h"

/* The properties are read-only, and each is notified only when it changes: "title", "file", "format", "disk",
 * "modified", "decoding", "listing", "busy", "undo-label", "redo-label", "selection", "volume", "entry", "comparison"
 * and "merge".
 *
 * The signals are for those who draw, and come before the notifications:
 * - "changed": the disk, or where it is saved, has changed.
 * - "decoded": more tracks are decoded, or there is a new listing, diff or merge.
 * - "selection-changed": the selection, or what lies under it, has changed.
 * - "notice": it carries a message for the user. */
#define FX_TYPE_DOCUMENT (fx_document_get_type ())
G_DECLARE_FINAL_TYPE (FxDocument, fx_document, FX, DOCUMENT, GObject)

/* @file is NULL for a disk that has never been saved, which is shown as @name. It starts decoding at once. */
FxDocument *fx_document_new (const FxImage *image, GFile *file, const char *name);

const FxDisk *fx_document_get_disk (FxDocument *self);
/* The disk as it was last opened or saved. */
const FxDisk *fx_document_get_saved_disk (FxDocument *self);
const FxImage *fx_document_get_image (FxDocument *self);
GFile *fx_document_get_file (FxDocument *self);
/* The image, as long as the document's file is the one that it was opened from; else NULL. */
const FxImage *fx_document_get_opened (FxDocument *self);
/* What its files held when they were last read or written, or NULL. */
const FxSnapshot *fx_document_get_snapshot (FxDocument *self);
const FxFormat *fx_document_get_format (FxDocument *self);
/* The title, which is safe to show. */
const char *fx_document_get_name (FxDocument *self);
gboolean fx_document_is_modified (FxDocument *self);
gboolean fx_document_is_decoding (FxDocument *self);
/* Whether the files of the present disk have yet to be listed. */
gboolean fx_document_is_listing (FxDocument *self);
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

/* It runs in a thread, and returns a new reference. @disk must not be changed. */
typedef FxDisk *(*FxEditFunc) (const FxDisk *disk, gpointer data, GError **error);
/* It runs in the main thread before any waiting command, and pushes @disk if it wants to keep it.
 * Either @disk or @error is NULL. */
typedef void (*FxEditDoneFunc) (FxDocument *self, const FxDisk *disk, const GError *error, gpointer data);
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
void fx_document_give_notice (FxDocument *self, const char *message);
/* What edits do to the check of each record. */
const FxCheckPolicy *fx_document_get_checks (FxDocument *self);
void fx_document_set_check_mode (FxDocument *self, FxRecord record, FxCheckMode mode);

/* NULL if there is nothing to undo or redo. */
const char *fx_document_get_undo_label (FxDocument *self);
const char *fx_document_get_redo_label (FxDocument *self);
void fx_document_undo (FxDocument *self);
void fx_document_redo (FxDocument *self);

/* Names the present state, so that a save which ends after further edits marks the right one. */
guint fx_document_get_version (FxDocument *self);
void fx_document_mark_saved (FxDocument *self, guint version, const FxDisk *disk, GFile *file, const FxFormat *format,
                             const FxSnapshot *written);
/* Says that no file holds any state in the history. */
void fx_document_mark_unsaved (FxDocument *self);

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

/* Compares with @disk, and again after every edit. If @disk is that of @other, it follows the edits there too. */
void fx_document_compare (FxDocument *self, const FxDisk *disk, const char *name, FxDocument *other);
void fx_document_end_comparison (FxDocument *self);
/* These four give NULL if there is no comparison. The item is the one that the selection stands for. */
FxComparison *fx_document_get_comparison (FxDocument *self);
const char *fx_document_get_compared_name (FxDocument *self);
const FxDiff *fx_document_get_diff (FxDocument *self);
const FxDiffItem *fx_document_get_diff_item (FxDocument *self);
/* Selects what fx_comparison_step() finds. Returns FALSE if that is nothing. */
gboolean fx_document_step_difference (FxDocument *self, gboolean backwards);

/* Makes the merged disk one step of the history. */
void fx_document_push_merge (FxDocument *self, const FxMerge *merge, const char *label);
/* The last merge, unless it has been undone. */
const FxMerge *fx_document_get_merge (FxDocument *self);
