/* Drafts keep unsaved work through a crash. docs/safety.md has their format. */
#pragma once

#include "model/document/fx-document.h"

/* One state of a document. It may be handed to another thread. */
typedef struct
{
  char *name;
  GFile *file; /* Or NULL. */
  const FxFormat *format;
  GHashTable *guesses;  /* The values that the file was read with, by key. */
  FxSnapshot *snapshot; /* What the file held. Only a draft that is to be written has it. */
  char *fingerprint;    /* A digest of what the file held. Only a draft that was read has it. */
  FxCylHead place;      /* The selected track. */
  gint64 time;          /* In seconds since 1970. */
  FxDisk *disk;
  FxDisk *saved_disk;        /* The disk in the file. Only a draft that is to be written has it. */
  GHashTable *origin_states; /* How each track is related to the file's. Only a draft that was read has it. */
  GPtrArray *warnings;       /* About tracks that were damaged, and are left out of the disk. */
} FxDraft;

FxDraft *fx_draft_new (void);
/* It shares the disk, so it is cheap. */
FxDraft *fx_draft_new_for_document (FxDocument *document);
void fx_draft_free (FxDraft *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (FxDraft, fx_draft_free)

/* Recovery, first on any thread. If the draft is whole and its file is as it was, this opens that file. If not, the
 * draft forgets its file, and the image is the draft's own disk, with a warning that says why. */
FxImage *fx_draft_open_image (FxDraft *self, GCancellable *cancellable);
/* Then on the main thread: a modified document that shows the draft's disk. */
FxDocument *fx_draft_restore (const FxDraft *self, const FxImage *image);

/* The folder of one draft, locked against other processes. Reference-counted, and for one thread at a time. */
typedef struct FxDraftStore FxDraftStore;

/* Nothing is made until the first write. */
FxDraftStore *fx_draft_store_new (void);
/* The FxDraftStore of each draft that nobody is keeping. */
GPtrArray *fx_draft_store_list_abandoned (void);
FxDraftStore *fx_draft_store_ref (FxDraftStore *self);
void fx_draft_store_unref (FxDraftStore *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (FxDraftStore, fx_draft_store_unref)

const char *fx_draft_store_get_path (const FxDraftStore *self);
/* Writes only the tracks that have changed. A failure, or a kill, leaves the draft before. */
gboolean fx_draft_store_write (FxDraftStore *self, const FxDraft *draft, GCancellable *cancellable, GError **error);
/* A newer version gives FX_ERROR_UNSUPPORTED. Peeking is quick, and gives the disk without its tracks. */
FxDraft *fx_draft_store_read (const FxDraftStore *self, GError **error);
FxDraft *fx_draft_store_peek (const FxDraftStore *self, GError **error);
void fx_draft_store_remove (FxDraftStore *self);

/* Keeps a draft, written in a thread, for as long as a document is modified. A failure is a notice on the document. */
typedef struct FxAutosaver FxAutosaver;

/* @store is that of the draft that the document was recovered from, or NULL. */
FxAutosaver *fx_autosaver_new (FxDocument *document, FxDraftStore *store);
/* Whether the draft on disk is not yet that of the document's present state. */
gboolean fx_autosaver_is_behind (const FxAutosaver *self);
/* Both end the keeping, without waiting. The first leaves a last draft of any unsaved work, and the second none. */
void fx_autosaver_free (FxAutosaver *self);
void fx_autosaver_discard (FxAutosaver *self);
