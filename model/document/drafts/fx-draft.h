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
  gboolean lacks_provenance; /* It was written by a release that did not record what files store. */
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

/* Keeps a draft, written in a thread, for as long as a document is modified. A failure is a notice on the document. */
typedef struct FxAutosaver FxAutosaver;
