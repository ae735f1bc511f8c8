/* Changes to files. Each gives a new disk, or fails and changes nothing: with FX_ERROR_NO_SPACE on a full disk. */
#pragma once

#include "model/volume/fx-file-system.h"

gboolean fx_volume_is_writable (const FxVolume *self);
gboolean fx_volume_has_folders (const FxVolume *self);
/* The nearest name to a host file's that the file system allows. */
char *fx_volume_suggest_name (const FxVolume *self, const char *host_name);
/* Splits a path into a folder that exists and a name, which points into @path. */
gboolean fx_volume_split_path (const FxVolume *self, const char *path, const FxEntry **folder, const char **name,
                               GError **error);

/* Fails with FX_ERROR_INVALID if the name is taken or not allowed. */
FxDisk *fx_volume_add (const FxVolume *self, const FxNewFile *file, GError **error);
/* The entry keeps its name, its attributes and as many of its blocks as it can. @file's folder and name are unused. */
FxDisk *fx_volume_replace (const FxVolume *self, const FxEntry *entry, const FxNewFile *file, GError **error);
/* Pass the entry's own folder to leave it there. */
FxDisk *fx_volume_rename (const FxVolume *self, const FxEntry *entry, const FxEntry *folder, const char *name,
                          GError **error);
/* A folder goes with all that it holds. */
FxDisk *fx_volume_delete (const FxVolume *self, const FxEntry *entry, GError **error);

/* Lays an empty file system on the formatted tracks of @disk. With NULL, it takes the one that is there, or else the
 * first that suits. Fails with FX_ERROR_UNSUPPORTED where the tracks do not suit. */
FxDisk *fx_disk_make_file_system (const FxDisk *disk, const FxFileSystem *file_system, GError **error);

/* The file systems share the checks below. */

/* Fails with FX_ERROR_NO_SPACE, giving both sizes. */
gboolean fx_volume_check_space (gsize needed, gsize available, GError **error);
/* Fails with FX_ERROR_INVALID if an entry other than @except, which may be NULL, answers to @name. */
gboolean fx_volume_check_name_unused (const FxVolume *self, const FxEntry *folder, const char *name,
                                      const FxEntry *except, GError **error);
/* Always fails with FX_ERROR_INVALID, giving the name and the @rule that it breaks. */
gboolean fx_volume_refuse_name (const char *name, const char *rule, GError **error);
