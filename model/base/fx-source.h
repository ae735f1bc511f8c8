/* A file and its neighbours: in a folder, in an archive, or in memory on their way to being saved. */
#pragma once

#include "model/base/fx-base.h"

/* Reference-counted. Names are in the file system's encoding: show them through fx_text_escape(). */
typedef struct FxSource FxSource;

/* @file is read whole. If it is a folder, the source has no main file yet. */
FxSource *fx_source_new_for_file (GFile *file, GCancellable *cancellable, GError **error);
/* An empty set in memory. The first file added is the main one. */
FxSource *fx_source_new (void);
/* The same set with another main file. */
FxSource *fx_source_select (FxSource *self, const char *name, GError **error);
FxSource *fx_source_ref (FxSource *self);
void fx_source_unref (FxSource *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (FxSource, fx_source_unref)

/* Adds or replaces a file of a set in memory, and takes over @bytes. */
void fx_source_add (FxSource *self, const char *name, GBytes *bytes);

/* The main file; NULL if there is none. */
const char *fx_source_get_name (const FxSource *self);
GBytes *fx_source_get_bytes (const FxSource *self);
/* Whether the main file ends in a dot and @suffix, in any case. */
gboolean fx_source_has_suffix (const FxSource *self, const char *suffix);
gboolean fx_name_has_suffix (const char *name, const char *suffix);

/* Every file of the set, sorted. */
GStrv fx_source_list (const FxSource *self, GError **error);
GBytes *fx_source_read (const FxSource *self, const char *name, GError **error);
