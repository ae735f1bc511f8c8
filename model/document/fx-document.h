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

void fx_document_give_notice (FxDocument *self, const char *message);

/* Names the present state, so that a save which ends after further edits marks the right one. */
guint fx_document_get_version (FxDocument *self);
void fx_document_mark_saved (FxDocument *self, guint version, const FxDisk *disk, GFile *file, const FxFormat *format,
                             const FxSnapshot *written);
/* Says that no file holds any state in the history. */
void fx_document_mark_unsaved (FxDocument *self);
