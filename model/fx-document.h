/* An open disk: its history, its file, and the one selection. It belongs to the main thread. */
#pragma once

#include "model/fx-byte-map.h"
#include "model/fx-image.h"

/* Signals: "changed" (the disk, or where it is saved), "decoded" (more is worked out), "selection-changed",
 * and "notice", with a message for the user. */
#define FX_TYPE_DOCUMENT (fx_document_get_type ())
G_DECLARE_FINAL_TYPE (FxDocument, fx_document, FX, DOCUMENT, GObject)

typedef enum
{
  FX_STEP_EDIT,
  FX_STEP_CONTINUES, /* Part of the step before, as the second digit of a byte is. */
  FX_STEP_READING,   /* It changes how the disk is read, not what would be saved. */
} FxStepKind;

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
/* Safe to show. */
const char *fx_document_get_name (FxDocument *self);
gboolean fx_document_is_modified (FxDocument *self);
gboolean fx_document_is_decoding (FxDocument *self);

/* These take over @disk and @track. @label names the step for Undo. */
void fx_document_push (FxDocument *self, FxDisk *disk, const char *label, FxStepKind kind);
void fx_document_push_track (FxDocument *self, FxPlace place, FxTrack *track, const char *label, FxStepKind kind);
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
void fx_document_select (FxDocument *self, FxSelection selection);
/* The selected track and sector, or NULL. */
const FxTrack *fx_document_get_track (FxDocument *self);
const FxSector *fx_document_get_sector (FxDocument *self);

/* NULL if the disk has no file system, and while it is being decoded. */
const FxVolume *fx_document_get_volume (FxDocument *self);
/* The chosen file or folder, or NULL. It stays chosen as long as the selection stays within it. */
const FxEntry *fx_document_get_entry (FxDocument *self);
void fx_document_select_entry (FxDocument *self, const FxEntry *entry);
/* The selection in words, with the file and the offset in it. */
char *fx_document_describe (FxDocument *self, const FxSelection *selection);
/* With what has changed since the last save flagged. With no file chosen, the file's scope is the sector's. */
FxByteMap *fx_document_map_bytes (FxDocument *self, FxScope scope);
