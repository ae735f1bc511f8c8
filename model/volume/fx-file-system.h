/* A file system is a way of keeping files in sectors. File systems are stateless. */
#pragma once

#include "model/volume/fx-volume-edit.h"

/* One change under way. */
typedef struct
{
  const FxVolume *volume;
  guint8 *bytes; /* A copy of the device's, to change. Whatever differs in the end is written. */
  FxDisk *disk;  /* Set instead by a change that adds, removes or resizes sectors. */
} FxVolumeChange;

struct FxFileSystem
{
  const char *id;
  const char *name; /* Marked for translation. */
  gboolean has_folders;

  /* 0 for no, up to 100 for certain. */
  guint (*probe) (const FxFileSystem *self, const FxDisk *disk);
  /* Fills in the device and the state, which g_free() frees, and then the entries and what each of them owns. */
  void (*list) (const FxFileSystem *self, FxVolume *volume);
  /* Optional: adds FxNote, by device offsets, for a sector that holds no file data. They may reach beyond @bytes. */
  void (*annotate) (const FxFileSystem *self, const FxVolume *volume, FxRange bytes, FxOwner owner, GArray *notes);
  /* Optional: the same for the header of a file. */
  void (*annotate_file) (const FxFileSystem *self, const guint8 *bytes, gsize size, GArray *notes);
  /* Optional: turns a file as stored into the bytes that its machine's programs read, in place. */
  void (*unpack) (const FxFileSystem *self, guint8 *bytes, gsize size);

  /* These are all NULL if it is only read. write() replaces @old, or adds a file if that is NULL. */
  char *(*suggest_name) (const FxFileSystem *self, const FxVolume *volume, const char *host_name);
  gboolean (*write) (const FxFileSystem *self, FxVolumeChange *change, const FxEntry *old, const FxNewFile *file,
                     GError **error);
  gboolean (*rename) (const FxFileSystem *self, FxVolumeChange *change, const FxEntry *entry, const FxEntry *folder,
                      const char *name, GError **error);
  gboolean (*remove) (const FxFileSystem *self, FxVolumeChange *change, const FxEntry *entry, GError **error);
  /* Optional. It gives NULL with no error where the tracks do not suit it. */
  FxDisk *(*format) (const FxFileSystem *self, const FxDisk *disk, GError **error);
};

/* What list() builds a volume with. Offsets are the device's. */

/* @name is raw text of @length bytes, or ends with NUL for -1. */
FxEntry *fx_volume_add_entry (FxVolume *self, const FxEntry *folder, const char *name, gssize length,
                              FxEntryFlags flags, guint32 record);
/* The folder for a side, which is counted from 0. */
FxEntry *fx_volume_add_side (FxVolume *self, guint side);
/* Gives @entry the @size bytes at @start, as its bytes from @offset on. Add them in order. */
void fx_volume_add_data (FxVolume *self, FxEntry *entry, guint32 offset, guint32 start, guint32 size);
/* Says who owns the sectors there. @entry may be NULL; a deleted one owns nothing. Rival claims give a warning. */
void fx_volume_set_owner (FxVolume *self, FxOwner owner, FxEntry *entry, guint32 start, guint32 size);
FxOwner fx_volume_get_owner_at (const FxVolume *self, guint32 start);
/* Whether the directories have described far more than a disk can hold, so that listing must stop. */
gboolean fx_volume_is_overrun (const FxVolume *self);
void fx_volume_warn (FxVolume *self, const char *format, ...) G_GNUC_PRINTF (2, 3);
/* Marks a live @entry as broken, and the first time warns "NAME: @problem". */
void fx_volume_mark_broken (FxVolume *self, FxEntry *entry, const char *problem);

/* Fails with FX_ERROR_NO_SPACE, giving both sizes. */
gboolean fx_volume_check_space (gsize needed, gsize available, GError **error);
/* Fails with FX_ERROR_INVALID if an entry other than @except, which may be NULL, answers to @name. */
gboolean fx_volume_check_name_unused (const FxVolume *self, const FxEntry *folder, const char *name,
                                      const FxEntry *except, GError **error);
/* Always fails with FX_ERROR_INVALID, giving the name and the @rule that it breaks. */
gboolean fx_volume_refuse_name (const char *name, const char *rule, GError **error);
