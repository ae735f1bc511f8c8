/* What the files of an image held when they were read or written. */
#pragma once

#include "model/interfaces/fx-format.h"

/* Reference-counted. Its maker fills it in; once it is shared, it never changes. */
typedef struct
{
  GFile *folder;
  char *name;                 /* Of the file, or of one in the set. */
  const FxFormat *set_format; /* NULL unless the image is a set of files. */
  FxSource *files;            /* In memory. */
  gboolean is_incomplete;     /* A file of the image could not be read. */
  gboolean is_ours;           /* A save wrote them. */
} FxSnapshot;

/* With no files yet. */
FxSnapshot *fx_snapshot_new (GFile *folder, const char *name, const FxFormat *set_format);
FxSnapshot *fx_snapshot_ref (const FxSnapshot *self);
void fx_snapshot_unref (FxSnapshot *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (FxSnapshot, fx_snapshot_unref)

/* Adds those of the image's files that can be read from @source. It fails only for lack of memory. */
gboolean fx_snapshot_fill (FxSnapshot *self, const FxSource *source, GError **error);
/* What is in the same place now, filled in the same way. */
FxSnapshot *fx_snapshot_take_again (const FxSnapshot *self, GError **error);

gboolean fx_snapshot_is_empty (const FxSnapshot *self);
gboolean fx_snapshot_has_same_files (const FxSnapshot *self, const FxSnapshot *other);
/* Whether writing to one place would change the other, whatever links lead there. @other may be NULL. */
gboolean fx_snapshot_has_same_place (const FxSnapshot *self, const FxSnapshot *other);

/* @file itself if it is a folder, else the one that it is in. */
GFile *fx_file_dup_folder (GFile *file);
/* Whether the two are one file, by one name or through links. */
gboolean fx_file_is_same (GFile *a, GFile *b);
