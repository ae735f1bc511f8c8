/* What the files that make up FxDocument share. */
#pragma once

#include "model/document/fx-disk-decoder.h"
#include "model/document/fx-document.h"

/* The values that were last notified. It holds references, so that a new value never has the address of an old one. */
typedef struct
{
  char *title;
  GFile *file;
  const FxFormat *format;
  FxDisk *disk;
  gboolean is_modified;
  gboolean is_decoding;
  gboolean is_listing;
  gboolean is_busy;
  char *undo_label;
  char *redo_label;
  FxSelection selection;
  FxVolume *volume;
  const FxEntry *entry;
  FxComparison *comparison;
  FxMerge *merge;
} FxDocumentValues;

struct _FxDocument
{
  GObject parent_instance;

  FxImage *image;
  GFile *file;
  gboolean file_is_opened;
  FxSnapshot *written;
  const FxFormat *format;
  char *name;

  FxHistory *history;
  FxDisk *saved_disk;
  FxCheckPolicy checks[FX_N_RECORDS];
  FxCommandQueue queue;
  FxDiskDecoder *decoder;
  /* While an edit's result is being handed over, this is its disk if the worker listed it, and the listing. */
  const FxDisk *listed_disk;
  const FxVolume *listed_volume;

  FxSelection selection;
  char *entry_path;
  GArray *missing; /* NULL until it is asked for, and again whenever the disk or its decoding changes. */

  FxComparison *comparison;
  FxMerge *merge;
  guint merge_version;
  gboolean merge_is_undone;

  FxDocumentValues notified;
};

typedef enum
{
  FX_DOCUMENT_CHANGED = 1 << 0,
  FX_DOCUMENT_DECODED = 1 << 1,
  FX_DOCUMENT_SELECTION_CHANGED = 1 << 2,
} FxDocumentSignals;

/* Every change ends with this. It emits the signals in @which, and then notifies the properties that differ. */
void fx_document_emit (FxDocument *self, FxDocumentSignals which);
