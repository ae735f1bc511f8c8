/* Getting the image for a tab, in a thread. */
#pragma once

#include "codecs/templates/fx-templates.h"
#include "model/document/drafts/fx-draft.h"

/* A file to open, a template to make a disk from, or a draft to recover. */
typedef struct
{
  GFile *file;
  const FxTemplate *template;
  GHashTable *settings;
  guint32 *values;
  FxDraftStore *store;
  FxDraft *draft; /* The thread reads it from the store. */
  guint version;  /* The version of the document that it is to replace. */
} FxOpening;

/* It takes over what @opening refers to. */
void fx_opening_start (const FxOpening *opening, GCancellable *cancellable, GAsyncReadyCallback callback,
                       gpointer data);
/* It sets *@opening even if it fails. That lasts as long as @result. */
FxImage *fx_opening_finish (GAsyncResult *result, const FxOpening **opening, GError **error);
